<script setup lang="ts">
const auth = useAuthStore()
const credentials = reactive({ strategy: 'local', email: '', password: '' })
</script>

<template>
  <form @submit.prevent="auth.authenticate(credentials)">
    <label>Email <input v-model="credentials.email" type="email" autocomplete="username" /></label>
    <label
      >Password <input v-model="credentials.password" type="password" autocomplete="current-password"
    /></label>
    <button :disabled="auth.isPending">Sign in</button>
    <p v-if="auth.error" role="alert">{{ auth.error.message }}</p>
  </form>
</template>
