<script setup lang="ts">
import { FeathersFormWrapper } from 'feathers-pinia-kit'
import { ref } from 'vue'
import { z } from 'zod'

defineProps<{ useSchema: boolean }>()

const schema = z.object({
  title: z.string('Give it a title.').min(5, 'Use five characters or more.'),
  priority: z.literal([1, 2, 3], 'Choose 1, 2 or 3.'),
})
const created = ref('')
</script>

<template>
  <FeathersFormWrapper
    v-slot="{ clone, submit, errors, error }"
    service="tasks"
    :schema="useSchema ? schema : undefined"
    @saved-new="created = $event.title"
  >
    <form class="stack" @submit="submit">
      <label class="field">
        Title <input v-model="clone.title" :aria-invalid="!!errors.title" />
        <span class="error" aria-live="polite">{{ errors.title }}</span>
      </label>
      <label class="field">
        Priority <input v-model="clone.priority" type="number" :aria-invalid="!!errors.priority" />
        <span class="error" aria-live="polite">{{ errors.priority }}</span>
      </label>
      <div class="row">
        <button class="primary">Create</button>
        <span v-if="error && error.name !== 'BadRequest'" class="error" role="alert">{{
          error.message
        }}</span>
        <span v-else-if="created && !error" class="muted" role="status">Created “{{ created }}”.</span>
      </div>
    </form>
  </FeathersFormWrapper>
</template>
