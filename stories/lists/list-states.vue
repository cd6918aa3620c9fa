<script setup lang="ts">
import { FeathersFind } from 'feathers-pinia-kit'
import { ref } from 'vue'

const queries = {
  'Three tasks': { done: false, $limit: 3 },
  'No match': { priority: 9 },
  'A bad query': { title: { $sounds: 'like' } },
}
const choice = ref<keyof typeof queries>('Three tasks')
</script>

<template>
  <div class="row" role="radiogroup" aria-label="Query">
    <label v-for="(_, name) in queries" :key="name">
      <input v-model="choice" type="radio" name="query" :value="name" /> {{ name }}
    </label>
  </div>

  <!-- The key starts a new list. Without it, the old rows stay until the new ones arrive. -->
  <FeathersFind :key="choice" service="tasks" :query="queries[choice]">
    <template #pending><p class="placeholder">Loading…</p></template>
    <template #empty><p class="placeholder">No task matches.</p></template>
    <template #error="{ error, find }">
      <div class="placeholder">
        <p class="error" role="alert">{{ error.message }}</p>
        <button @click="find()">Try again</button>
      </div>
    </template>
    <template #default="{ items }">
      <ul class="rows" aria-label="Tasks">
        <li v-for="task in items" :key="task.__key">{{ task.title }}</li>
      </ul>
    </template>
  </FeathersFind>
</template>
