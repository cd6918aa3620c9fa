<script setup lang="ts">
import { FeathersFormWrapper, FeathersGet } from 'feathers-pinia-kit'
</script>

<template>
  <FeathersGet :id="1" v-slot="{ item }" service="tasks">
    <FeathersFormWrapper v-slot="{ clone, field, submit, reset, isDirty, error }" :item keep>
      <form class="stack" @submit="submit">
        <label class="field">Title <input v-model="clone.title" v-bind="field('title')" /></label>
        <label class="field">Notes <textarea v-model="clone.notes" v-bind="field('notes')" rows="4" /></label>
        <div class="row">
          <button class="primary">Save</button>
          <button type="button" @click="reset">Discard</button>
          <span class="muted" role="status">{{
            isDirty ? 'Not saved, but kept in this browser' : 'No changes'
          }}</span>
          <p v-if="error" class="error" role="alert">{{ error.message }}</p>
        </div>
      </form>
    </FeathersFormWrapper>
  </FeathersGet>
</template>
