<script setup lang="ts">
import { FeathersFind, FeathersGet } from 'feathers-pinia-kit'
import { ref } from 'vue'

defineProps<{ once: boolean }>()

const id = ref<number | null>(1)
</script>

<template>
  <div class="columns">
    <FeathersFind v-slot="{ items }" service="tasks" :query="{ $sort: { id: 1 }, $limit: 6 }">
      <nav class="menu" aria-label="Tasks">
        <button v-for="task in items" :key="task.__key" :aria-current="task.id === id" @click="id = task.id">
          {{ task.title }}
        </button>
      </nav>
    </FeathersFind>

    <article class="card stack">
      <FeathersGet :id service="tasks" :once>
        <template #pending><p class="muted">Loading…</p></template>
        <template #error="{ error }">
          <p class="error" role="alert">{{ error.message }}</p>
        </template>
        <template #empty><p class="muted">Choose a task.</p></template>
        <template #default="{ item }">
          <h3>{{ item?.title }}</h3>
          <dl>
            <dt>Priority</dt>
            <dd>{{ item?.priority }}</dd>
            <dt>Status</dt>
            <dd>{{ item?.done ? 'Done' : 'Open' }}</dd>
          </dl>
        </template>
      </FeathersGet>
    </article>
  </div>
</template>
