<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
import { FeathersDevtools } from 'feathers-pinia-kit/devtools'
import { ref } from 'vue'

const hidesDone = ref(false)
</script>

<template>
  <FeathersFind
    v-slot="{ items, canPrev, canNext, prev, next }"
    service="tasks"
    :params="{ query: { ...(hidesDone && { done: false }), $sort: { id: 1 }, $limit: 3 } }"
  >
    <ul class="list" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key">
        <FeathersFormWrapper v-slot="{ clone, submit, isDirty, error }" :item="task">
          <form class="row" @submit="submit">
            <input v-model="clone.done" type="checkbox" aria-label="Done" @change="submit" />
            <input v-model="clone.title" class="grow" aria-label="Title" />
            <button :disabled="!isDirty">Save</button>
            <p v-if="error" class="error" role="alert">{{ error.message }}</p>
          </form>
        </FeathersFormWrapper>
      </li>
    </ul>

    <div class="row">
      <label class="grow"><input v-model="hidesDone" type="checkbox" /> Hide done</label>
      <button :disabled="!canPrev" @click="prev">Previous</button>
      <button :disabled="!canNext" @click="next">Next</button>
    </div>
  </FeathersFind>

  <!-- With no props, it is a button in the corner of the window. -->
  <FeathersDevtools inline open />
</template>
