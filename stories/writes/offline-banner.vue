<script setup lang="ts">
import { FeathersFind, useSyncStatus, type UnsavedWrite } from 'feathers-pinia-kit'

const { isOnline, writes } = useSyncStatus()

const describe = ({ id, data }: UnsavedWrite) => `${data.done ? 'Finish' : 'Reopen'} task ${id}`

// A cancelled call rejects with `Cancelled`, and any other failure shows in `writes`.
const ignore = () => {}
</script>

<template>
  <p v-if="!isOnline" class="notice" role="status">You are offline. Your changes go out when you are back.</p>
  <p v-else class="card" role="status">
    {{ writes.length ? 'Some changes are not saved yet.' : 'All saved.' }}
  </p>

  <div class="columns">
    <FeathersFind v-slot="{ items }" service="tasks" :params="{ query: { $sort: { id: 1 }, $limit: 5 } }">
      <ul class="list" aria-label="Tasks">
        <li v-for="task in items" :key="task.__key">
          <label>
            <input
              type="checkbox"
              :checked="task.done"
              @change="task.save({ data: { done: !task.done }, eager: true }).catch(ignore)"
            />
            <span :class="{ done: task.done }">{{ task.id }}. {{ task.title }}</span>
          </label>
        </li>
      </ul>
    </FeathersFind>

    <ul class="list" aria-label="Unsaved changes">
      <li v-for="write in writes" :key="write.key" class="row">
        <span class="grow">{{ describe(write) }}</span>
        <span class="badge" :class="write.state">{{ write.state }}</span>
        <button v-if="write.state === 'failed'" @click="write.retry()">Retry</button>
        <button class="quiet" :disabled="write.state === 'sending'" @click="write.cancel()">Cancel</button>
      </li>
    </ul>
  </div>
</template>
