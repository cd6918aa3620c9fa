<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper, FeathersGet } from 'feathers-pinia-kit'
import { ref } from 'vue'

defineProps<{ eager: boolean }>()

const id = ref(5)
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks" :query="{ done: false, $sort: { id: 1 }, $limit: 3 }">
    <nav class="menu" aria-label="Open tasks">
      <button v-for="task in items" :key="task.__key" :aria-current="task.id === id" @click="id = task.id">
        {{ task.title }}
        <span class="badge">P{{ task.priority }}</span>
      </button>
    </nav>
  </FeathersFind>

  <FeathersGet :id v-slot="{ item }" service="tasks" once>
    <FeathersFormWrapper v-slot="{ clone, submit, isDirty, conflicts, resolve, errorMessage }" :item :eager>
      <form class="stack" @submit="submit">
        <div class="row">
          <label class="field grow">
            Title
            <input v-model="clone.title" />
          </label>
          <label class="field">
            Priority
            <input v-model="clone.priority" type="number" min="1" max="3" />
          </label>
        </div>

        <div v-for="({ theirs }, path) in conflicts" :key="path" class="notice stack" role="alert">
          <p>The {{ path }} is now “{{ theirs }}”.</p>
          <div class="row">
            <button type="button" @click="resolve(path, 'mine')">Keep mine</button>
            <button type="button" @click="resolve(path, 'theirs')">Take theirs</button>
          </div>
        </div>

        <div class="row">
          <label class="grow">
            <input v-model="clone.done" type="checkbox" />
            Done
          </label>
          <button class="primary" :disabled="!isDirty">Save</button>
          <p v-if="errorMessage" class="error" role="alert">{{ errorMessage }}</p>
        </div>
      </form>
    </FeathersFormWrapper>
  </FeathersGet>
</template>
