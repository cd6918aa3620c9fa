<script setup lang="ts">
import { useSyncStatus } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VBtn, VSnackbar } from 'vuetify/components'
import { plural } from '../format'

const { writes } = useSyncStatus()
const undoable = computed(() => writes.value.filter(({ state }) => state === 'undoable'))

function undo() {
  for (const write of undoable.value) write.cancel()
}
</script>

<template>
  <!-- The margin keeps it clear of the devtools' button on a phone. -->
  <VSnackbar v-if="undoable.length" model-value :timeout="-1" class="mb-14">
    {{ plural(undoable.length, 'order') }} deleted
    <template #actions>
      <VBtn variant="text" @click="undo">Undo</VBtn>
    </template>
  </VSnackbar>
</template>
