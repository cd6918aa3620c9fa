<script setup lang="ts">
import { reactive } from 'vue'
import { RouterLink } from 'vue-router'
import { VAlert, VBtn, VTextField } from 'vuetify/components'
import { demoAccount } from '../../shared/users'
import { useAuthStore } from '../auth'
import GuestCard from '../components/guest-card.vue'

const auth = useAuthStore()
const credentials = reactive(import.meta.env.DEV ? { ...demoAccount } : { email: '', password: '' })
</script>

<template>
  <GuestCard title="Sign in">
    <!-- Once the user is signed in, the route guard takes them to where they were going. -->
    <form
      class="d-flex flex-column ga-2"
      @submit.prevent="auth.authenticate({ strategy: 'local', ...credentials })"
    >
      <VAlert v-if="auth.error" type="error" class="mb-4">{{ auth.error.message }}</VAlert>
      <VTextField v-model="credentials.email" label="Email" type="email" autocomplete="username" required />
      <VTextField
        v-model="credentials.password"
        label="Password"
        type="password"
        autocomplete="current-password"
        required
      />
      <VBtn type="submit" color="primary" size="large" :loading="auth.isPending">Sign in</VBtn>
    </form>
    <p class="text-body-medium text-center mt-6 mb-0">
      New here?
      <RouterLink :to="{ path: '/sign-up', query: $route.query }" class="text-primary"
        >Create an account</RouterLink
      >
    </p>
  </GuestCard>
</template>
