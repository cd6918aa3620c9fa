<script setup lang="ts">
import { FeathersFormWrapper, FeathersGet } from 'feathers-pinia-kit'

defineProps<{ autosave: number }>()
</script>

<template>
  <FeathersGet :id="1" v-slot="{ item }" service="tasks">
    <FeathersFormWrapper v-slot="{ clone, submit, isDirty, isPending, error }" :item :autosave>
      <label class="field">Title <input v-model="clone.title" /></label>
      <label class="field">Notes <textarea v-model="clone.notes" rows="4" /></label>

      <p v-if="error" class="row" role="alert">
        <span class="grow error">{{ error.message }}</span>
        <button @click="submit">Try again</button>
      </p>
      <p v-else class="muted" role="status">{{ isPending ? 'Saving…' : isDirty ? 'Edited' : 'Saved' }}</p>
    </FeathersFormWrapper>
  </FeathersGet>
</template>
