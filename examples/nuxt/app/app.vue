<script setup lang="ts">
const auth = useAuthStore()
</script>

<template>
  <main v-if="auth.user">
    <h1>Notes of {{ auth.user.name }}</h1>
    <button @click="auth.logout">Log out</button>
    <NoteList />
  </main>
  <main v-else>
    <h1>Sign in</h1>
    <SignIn />
  </main>
</template>
