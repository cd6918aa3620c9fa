<script setup lang="ts">
import { mdiCloudOffOutline } from '@mdi/js'
import { useSyncStatus, type Conflict, type UnsavedWrite } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VAlert, VBtn } from 'vuetify/components'
import { plural } from '../format'
import ConflictText from './conflict-text.vue'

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

// To send a conflict again overwrites the other user's edit, so the banner shows both sides first.
const conflictsOf = ({ error }: UnsavedWrite) =>
  (error?.data as { conflicts?: Record<string, Conflict> } | undefined)?.conflicts
</script>

<template>
  <div class="banners">
    <VAlert v-if="!isOnline" type="warning" :icon="mdiCloudOffOutline" class="mb-3">
      <strong>You are offline.</strong>
      {{
        waiting.length
          ? `${plural(waiting.length, 'change')} will be sent when you are back.`
          : 'You can go on editing.'
      }}
    </VAlert>

    <VAlert v-for="write in failed" :key="write.key" type="error" class="mb-3">
      <strong>{{ subjectOf(write) }}.</strong>
      {{ conflictsOf(write) ? '' : write.error?.message }}
      <ConflictText v-for="(conflict, path) in conflictsOf(write)" :key="path" :path :conflict />
      <div class="d-flex ga-2 mt-2">
        <VBtn
          variant="outlined"
          size="small"
          :text="conflictsOf(write) ? 'Overwrite' : 'Try again'"
          @click="write.retry()"
        />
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
