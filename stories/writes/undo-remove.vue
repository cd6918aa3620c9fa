<script setup lang="ts">
import { FeathersFind, useSyncStatus } from 'feathers-pinia-kit'
import { computed } from 'vue'

defineProps<{ undoable: number }>()

const { writes } = useSyncStatus()
const pending = computed(() => writes.value.filter(({ state }) => state === 'undoable'))
const failed = computed(() => writes.value.filter(({ state }) => state === 'failed'))

// An undone call rejects with `Cancelled`, and any other failure shows in `writes`.
const ignore = () => {}
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks" :params="{ query: { $sort: { id: 1 }, $limit: 5 } }">
    <ul class="list" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key" class="row">
        <span class="grow">{{ task.title }}</span>
        <button class="quiet" @click="task.remove({ undoable }).catch(ignore)">Remove</button>
      </li>
    </ul>
  </FeathersFind>

  <p v-for="write in pending" :key="write.key" class="card row" role="status">
    <span class="grow">“{{ write.record.title }}” is removed.</span>
    <button class="primary" @click="write.cancel()">Undo</button>
  </p>
  <p v-for="write in failed" :key="write.key" class="notice row" role="alert">
    <span class="grow">“{{ write.record.title }}” was not removed. {{ write.error?.message }}</span>
    <button @click="write.cancel()">Dismiss</button>
  </p>
</template>
