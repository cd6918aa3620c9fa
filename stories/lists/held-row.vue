<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks" :query="{ $sort: { id: -1 }, $limit: 3 }">
    <ul class="list" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key">
        <FeathersFormWrapper v-slot="{ clone, field, submit, reset, isDirty, error }" :item="task">
          <form class="row" @submit="submit">
            <input v-model="clone.title" v-bind="field('title')" class="grow" aria-label="Title" />
            <button :disabled="!isDirty">Save</button>
            <button type="button" class="quiet" :disabled="!isDirty" @click="reset">Discard</button>
            <p v-if="error" class="error" role="alert">{{ error.message }}</p>
          </form>
        </FeathersFormWrapper>
      </li>
    </ul>
  </FeathersFind>
</template>
