<script setup lang="ts">
import { FeathersFind, FeathersPagination } from 'feathers-pinia-kit'
import { ref } from 'vue'

const props = defineProps<{ limit: number }>()

const pagination = ref({ $limit: props.limit, $skip: 0 })
</script>

<template>
  <FeathersFind v-slot="{ items, latestQuery }" service="tasks" :query="{ $sort: { id: 1 }, ...pagination }">
    <ul class="rows" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key" :class="{ done: task.done }">{{ task.title }}</li>
    </ul>

    <FeathersPagination
      v-slot="{ pages, currentPage, toPage, itemsCount }"
      v-model="pagination"
      :latest-query
    >
      <nav class="row pager" aria-label="Pages">
        <template v-for="(page, at) in pages" :key="page === '…' ? `gap ${at}` : page">
          <span v-if="page === '…'">…</span>
          <button v-else :aria-current="page === currentPage" @click="toPage(page)">{{ page }}</button>
        </template>
        <p class="grow muted end">{{ itemsCount }} tasks</p>
      </nav>
    </FeathersPagination>
  </FeathersFind>
</template>
