<script setup lang="ts">
import { FeathersFind } from 'feathers-pinia-kit'

defineProps<{ limit: number }>()

function isNearEnd({ target }: Event) {
  const { scrollTop, clientHeight, scrollHeight } = target as HTMLElement
  return scrollTop + clientHeight > scrollHeight - 80
}
</script>

<template>
  <FeathersFind
    v-slot="{ items, total, hasMore, loadMore, isPending, error }"
    service="tasks"
    :query="{ $sort: { title: 1 }, $limit: limit }"
    infinite
  >
    <ul
      class="rows scroller"
      aria-label="Tasks"
      tabindex="0"
      @scroll="isNearEnd($event) && !isPending && loadMore()"
    >
      <li v-for="task in items" :key="task.__key" :class="{ done: task.done }">{{ task.title }}</li>
    </ul>
    <div class="row">
      <span class="grow muted" role="status">{{ items.length }} of {{ total }}</span>
      <button :disabled="!hasMore" @click="loadMore">{{ isPending ? 'Loading…' : 'Load more' }}</button>
      <p v-if="error" class="error" role="alert">{{ error.message }}</p>
    </div>
  </FeathersFind>
</template>
