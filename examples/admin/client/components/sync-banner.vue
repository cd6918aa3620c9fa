<script setup lang="ts">
import { mdiCloudOffOutline } from '@mdi/js'
import { useSyncStatus, type UnsavedWrite } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VAlert, VBtn } from 'vuetify/components'
import { plural } from '../format'

const { isOnline, writes } = useSyncStatus()

const waiting = computed(() => writes.value.filter(({ state }) => state !== 'failed'))
// The sign-up form shows its own errors.
const failed = computed(() =>
  writes.value.filter(({ state, service }) => state === 'failed' && service !== 'users'),
)

function subjectOf({ service, method, id }: UnsavedWrite) {
  if (service === 'attachments')
    return method === 'create' ? 'A file was not attached' : 'A file was not deleted'
  if (method === 'create') return 'A new order was not saved'
  return `Order ${id} was not ${method === 'remove' ? 'deleted' : 'saved'}`
}

// Sending a conflict again would overwrite the other edit unseen. The order's form shows both sides.
const isConflict = ({ error }: UnsavedWrite) => error?.name === 'Conflict'
</script>

<template>
  <div class="banners">
    <VAlert v-if="!isOnline" type="warning" :icon="mdiCloudOffOutline" class="mb-3">
      <strong>You are offline.</strong>
      <template v-if="waiting.length">
        {{ plural(waiting.length, 'change') }} will be sent when you are back.</template
      >
      <template v-else> You can go on editing.</template>
    </VAlert>

    <VAlert v-for="write in failed" :key="write.key" type="error" class="mb-3">
      <div class="d-flex flex-wrap align-center ga-2">
        <span class="me-auto">
          <strong>{{ subjectOf(write) }}.</strong>
          {{ isConflict(write) ? 'Someone else has changed it too.' : write.error?.message }}
        </span>
        <VBtn
          v-if="isConflict(write)"
          variant="outlined"
          size="small"
          :to="`/orders/${write.id}`"
          :active="false"
          >Open</VBtn
        >
        <VBtn v-else variant="outlined" size="small" @click="write.retry()">Try again</VBtn>
        <VBtn variant="text" size="small" @click="write.cancel()">Discard</VBtn>
      </div>
    </VAlert>
  </div>
</template>

<style scoped>
.banners {
  position: sticky;
  top: var(--v-layout-top);
  z-index: 2;
  background: rgb(var(--v-theme-background));
}
</style>
