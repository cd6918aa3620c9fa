<script setup lang="ts">
import { FeathersFormWrapper } from 'feathers-pinia-kit'
import { ref } from 'vue'
import { z } from 'zod'

defineProps<{ validateOn: 'submit' | 'blur' | 'input' }>()

const schema = z.object({
  name: z.string('Enter a name.').trim().min(2, 'Use two letters or more.'),
  email: z.email('Enter an address such as name@example.com.').toLowerCase(),
})
const invited = ref('')
</script>

<template>
  <FeathersFormWrapper
    v-slot="{ clone, field, message, errors, error, submit }"
    service="guests"
    :schema
    :validate-on
    parse
    @saved-new="invited = $event.email"
  >
    <form class="stack" novalidate @submit="submit">
      <div class="field">
        <label class="field">Name <input v-model="clone.name" v-bind="field('name')" /></label>
        <p v-bind="message('name')" class="error reserved">{{ errors.name }}</p>
      </div>
      <div class="field">
        <label class="field"
          >Email <input v-model="clone.email" v-bind="field('email')" type="email"
        /></label>
        <p v-bind="message('email')" class="error reserved">{{ errors.email }}</p>
      </div>
      <div class="row">
        <button class="primary">Invite</button>
        <span v-if="error && error.name !== 'BadRequest'" class="error" role="alert">{{
          error.message
        }}</span>
        <span v-else-if="invited && !error" class="muted" role="status">Invited {{ invited }}.</span>
      </div>
    </form>
  </FeathersFormWrapper>
</template>
