<script setup lang="ts">
import { FeathersFormWrapper, FeathersGet } from 'feathers-pinia-kit'
</script>

<template>
  <FeathersGet :id="1" v-slot="{ item }" service="tasks">
    <FeathersFormWrapper v-slot="{ clone, submit, isDirty, isRemoved, conflicts, resolve, error }" :item>
      <form class="stack" @submit="submit">
        <label class="field">Title <input v-model="clone.title" /></label>
        <label class="field">Priority <input v-model="clone.priority" type="number" min="1" max="3" /></label>

        <div
          v-for="({ base, mine, theirs }, path) in conflicts"
          :key="path"
          class="notice stack"
          role="alert"
        >
          <p>You both changed the {{ path }}, which was “{{ base }}”.</p>
          <div class="row">
            <button type="button" @click="resolve(path, 'mine')">Keep mine: {{ mine }}</button>
            <button type="button" @click="resolve(path, 'theirs')">Take theirs: {{ theirs }}</button>
          </div>
        </div>
        <p v-if="isRemoved" class="notice" role="alert">Someone has removed this task.</p>
        <p v-if="error" class="error" role="alert">{{ error.message }}</p>

        <div><button class="primary" :disabled="!isDirty">Save</button></div>
      </form>
    </FeathersFormWrapper>
  </FeathersGet>
</template>
