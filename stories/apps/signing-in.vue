<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper, useAuth, useFeathers } from 'feathers-pinia-kit'
import { reactive } from 'vue'

const credentials = reactive({ strategy: 'local', email: 'alice@example.com', password: 'feathers' })

// An app would return this from a Pinia setup store.
const { user, authenticate, logout, isPending, error } = useAuth({
  api: useFeathers().api,
  servicePath: 'users',
  // With these, the calls do not reject. The reason is in `error`.
  onError() {},
  onLogoutError() {},
})
</script>

<template>
  <template v-if="user">
    <div class="row">
      <h3 class="grow">Signed in as {{ user.name }}</h3>
      <button @click="logout">Sign out</button>
    </div>
    <FeathersFormWrapper v-slot="form" service="posts">
      <form class="row" @submit="form.submit">
        <input v-model="form.clone.title" class="grow" aria-label="New post" placeholder="A new post" />
        <button class="primary">Post</button>
        <p v-if="form.errorMessage" class="error" role="alert">{{ form.errorMessage }}</p>
      </form>
    </FeathersFormWrapper>
    <FeathersFind v-slot="{ items }" service="posts" :query="{ userId: user.id, $sort: { id: -1 } }">
      <ul class="rows" aria-label="Your posts">
        <li v-for="post in items" :key="post.__key">{{ post.title }}</li>
      </ul>
    </FeathersFind>
  </template>

  <form v-else class="stack" @submit.prevent="authenticate(credentials)">
    <label class="field">
      Email
      <input v-model="credentials.email" type="email" autocomplete="username" />
    </label>
    <label class="field">
      Password
      <input v-model="credentials.password" type="password" autocomplete="current-password" />
    </label>
    <p v-if="error" class="error" role="alert">{{ error.message }}</p>
    <div>
      <button class="primary">{{ isPending ? 'Signing in…' : 'Sign in' }}</button>
    </div>
  </form>
</template>
