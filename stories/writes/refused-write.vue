<script setup lang="ts">
import type { FeathersError } from '@feathersjs/errors'
import { FeathersFind, useSyncStatus, type UnsavedWrite } from 'feathers-pinia-kit'
import { computed } from 'vue'

const { writes } = useSyncStatus()
const failed = computed(() => writes.value.filter(({ state }) => state === 'failed'))

const textOf = ({ target }: Event) => (target as HTMLInputElement).value
const reasonOf = ({ error }: UnsavedWrite) => (error as FeathersError).errors?.title ?? error?.message

function repair(write: UnsavedWrite, { target }: Event) {
  const title = new FormData(target as HTMLFormElement).get('title')
  return write.retry({ title })
}

// A failure shows in `writes`.
const ignore = () => {}
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks" :params="{ query: { $sort: { id: 1 }, $limit: 4 } }">
    <ul class="list" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key" class="row">
        <input
          class="grow"
          aria-label="Title"
          :value="task.title"
          @change="task.save({ data: { title: textOf($event) }, eager: true }).catch(ignore)"
        />
      </li>
    </ul>
  </FeathersFind>

  <form v-for="write in failed" :key="write.key" class="notice stack" @submit.prevent="repair(write, $event)">
    <p role="alert">Task {{ write.id }} was not saved. {{ reasonOf(write) }}</p>
    <div class="row">
      <input name="title" class="grow" aria-label="Corrected title" :defaultValue="write.data.title" />
      <button class="primary">Send again</button>
      <button type="button" @click="write.cancel()">Discard</button>
    </div>
  </form>
</template>
