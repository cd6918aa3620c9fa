<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
</script>

<template>
  <FeathersFormWrapper v-slot="{ clone, submit, errorMessage }" service="tasks">
    <form class="row" @submit="submit">
      <input v-model="clone.title" class="grow" aria-label="New task" placeholder="What needs doing?" />
      <button class="primary">Add</button>
      <p v-if="errorMessage" class="error" role="alert">{{ errorMessage }}</p>
    </form>
  </FeathersFormWrapper>

  <FeathersFind service="tasks" :params="{ query: { $sort: { id: -1 }, $limit: 5 } }">
    <template #pending><p class="muted">Loading…</p></template>
    <template #empty><p class="muted">Nothing to do.</p></template>
    <template
      #default="{ items, total, currentPage, pageCount, canPrev, canNext, prev, next, error: failure }"
    >
      <ul class="list" aria-label="Tasks">
        <li v-for="task in items" :key="task.__key">
          <FeathersFormWrapper v-slot="{ clone, submit, remove, isDirty, errorMessage }" :item="task">
            <form class="row" @submit="submit">
              <input v-model="clone.done" type="checkbox" aria-label="Done" @change="submit" />
              <input v-model="clone.title" class="grow" :class="{ done: task.done }" aria-label="Title" />
              <button :disabled="!isDirty">Save</button>
              <!-- A failure shows through `errorMessage`. -->
              <button type="button" class="quiet" @click="remove().catch(() => {})">Remove</button>
              <p v-if="errorMessage" class="error" role="alert">{{ errorMessage }}</p>
            </form>
          </FeathersFormWrapper>
        </li>
      </ul>

      <nav class="row" aria-label="Pages">
        <span class="grow muted">Page {{ currentPage }} of {{ pageCount }}, {{ total }} in all</span>
        <button :disabled="!canPrev" @click="prev">Previous</button>
        <button :disabled="!canNext" @click="next">Next</button>
        <p v-if="failure" class="error" role="alert">{{ failure.message }}</p>
      </nav>
    </template>
  </FeathersFind>
</template>
