<script setup lang="ts">
import { FeathersFind } from 'feathers-pinia-kit'
import { computed, ref } from 'vue'

const props = defineProps<{ limit: number; debounce: number; realtime: 'merge' | 'refetch' | 'off' }>()

const columns = { title: 'Title', priority: 'Priority', done: 'Status' }
const search = ref('')
const sort = ref({ field: 'title', order: 1 })

const query = computed(() => ({
  title: search.value ? { $ilike: `%${search.value}%` } : undefined,
  $sort: { [sort.value.field]: sort.value.order, id: 1 },
  $limit: props.limit,
}))

function sortBy(field: string) {
  sort.value = { field, order: sort.value.field === field ? -sort.value.order : 1 }
}

const direction = (field: string) =>
  sort.value.field !== field ? undefined : sort.value.order > 0 ? 'ascending' : 'descending'
</script>

<template>
  <input v-model="search" type="search" aria-label="Search" placeholder="Search the titles" />

  <FeathersFind v-slot="list" service="tasks" :query :debounce :realtime>
    <table :aria-busy="list.isPending">
      <thead>
        <tr>
          <th v-for="(label, field) in columns" :key="field" :aria-sort="direction(field)">
            <button @click="sortBy(field)">{{ label }}</button>
          </th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="task in list.items" :key="task.__key">
          <td>{{ task.title }}</td>
          <td>{{ task.priority }}</td>
          <td>
            <span class="badge" :class="{ ok: task.done }">{{ task.done ? 'done' : 'open' }}</span>
          </td>
        </tr>
      </tbody>
    </table>

    <nav class="row" aria-label="Pages">
      <span class="grow muted">
        Page {{ list.currentPage }} of {{ list.pageCount }}, {{ list.total }} in all
      </span>
      <button :disabled="!list.canPrev" @click="list.prev">Previous</button>
      <button :disabled="!list.canNext" @click="list.next">Next</button>
    </nav>
    <p v-if="list.error" class="error" role="alert">{{ list.error.message }}</p>
  </FeathersFind>
</template>
