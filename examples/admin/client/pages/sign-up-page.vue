<script setup lang="ts">
import { useFeathers, useForm } from 'feathers-pinia-kit'
import { computed, onBeforeUnmount } from 'vue'
import { RouterLink } from 'vue-router'
import { VAlert, VBtn, VTextField } from 'vuetify/components'
import { signUpSchema } from '../../shared/users'
import { useAuthStore } from '../auth'
import GuestCard from '../components/guest-card.vue'

const auth = useAuthStore()
const user = useFeathers().api.service('users').new({ email: '', password: '' })
const { clone, submit, reset, field, error, errors, isPending } = useForm(user, { schema: signUpSchema })

/** A failure that belongs to no field. */
const problem = computed(() => (Object.keys(errors.value).length > 0 ? null : error.value))

async function signUp() {
  // The password leaves the form once the server has answered.
  const credentials = { email: clone.value?.email, password: clone.value?.password }
  if (await submit()) await auth.authenticate({ strategy: 'local', ...credentials })
}

// Otherwise a refused sign-up would go on counting as an unsaved change.
onBeforeUnmount(reset)
</script>

<template>
  <GuestCard title="Create an account">
    <form v-if="clone" novalidate class="d-flex flex-column ga-2" @submit.prevent="signUp">
      <VAlert v-if="problem" type="error" class="mb-4">{{ problem.message }}</VAlert>
      <VTextField
        v-model="clone.email"
        v-bind="field('email')"
        :error-messages="errors.email"
        label="Email"
        type="email"
        autocomplete="username"
      />
      <VTextField
        v-model="clone.password"
        v-bind="field('password')"
        :error-messages="errors.password"
        label="Password"
        type="password"
        autocomplete="new-password"
      />
      <VBtn type="submit" color="primary" size="large" :loading="isPending || auth.isPending">Sign up</VBtn>
    </form>
    <p class="text-body-medium text-center mt-6 mb-0">
      Have an account?
      <RouterLink :to="{ path: '/sign-in', query: $route.query }" class="text-primary">Sign in</RouterLink>
    </p>
  </GuestCard>
</template>
