<script setup lang="ts">
import { FeathersFind, FeathersInputWrapper } from 'feathers-pinia-kit'

defineProps<{ debounce: number }>()
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks" :query="{ $sort: { id: 1 }, $limit: 5 }">
    <ul class="list" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key" class="row">
        <FeathersInputWrapper v-slot="{ value, update, error }" :item="task" prop="done">
          <input type="checkbox" aria-label="Done" :checked="value" @change="update" />
          <span v-if="error" class="badge failed" role="alert">not saved</span>
        </FeathersInputWrapper>

        <FeathersInputWrapper v-slot="{ value, update, error }" :item="task" prop="title" :debounce>
          <input class="grow" aria-label="Title" :value :aria-invalid="!!error" @input="update" />
          <p v-if="error" class="error" role="alert">{{ error.message }}</p>
        </FeathersInputWrapper>
      </li>
    </ul>
  </FeathersFind>
</template>
