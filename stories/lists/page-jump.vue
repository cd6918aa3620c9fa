<script setup lang="ts">
import { useFeathers, usePagination } from 'feathers-pinia-kit'
import { reactive } from 'vue'

const props = defineProps<{ debounce: number }>()

const pagination = reactive({ $limit: 5, $skip: 0 })

const tasks = useFeathers()
  .api.service('tasks')
  .useFind(() => ({ query: { $sort: { id: 1 }, ...pagination } }), {
    paginateOn: 'server',
    debounce: () => props.debounce,
  })

const { currentPage, pageCount, canPrev, canNext, toStart, toEnd } = usePagination(
  pagination,
  () => tasks.latestQuery,
)
</script>

<template>
  <ul class="rows" aria-label="Tasks">
    <li v-for="task in tasks.data" :key="task.__key" :class="{ done: task.done }">{{ task.title }}</li>
  </ul>

  <nav class="row" aria-label="Pages">
    <button :disabled="!canPrev" @click="toStart">First</button>
    <label>Page <input v-model.lazy="currentPage" type="number" min="1" :max="pageCount" /></label>
    <span>of {{ pageCount }}</span>
    <button :disabled="!canNext" @click="toEnd">Last</button>
    <label class="grow end">
      Rows
      <select v-model="pagination.$limit" @change="toStart">
        <option v-for="size in [5, 10, 20]" :key="size" :value="size">{{ size }}</option>
      </select>
    </label>
  </nav>
</template>
