<script lang="ts">
import { associateFind, associateGet, FeathersFind, type RecordOf } from 'feathers-pinia-kit'

/** For `createPiniaClient`. */
export const options = {
  batchGets: true,
  services: {
    posts: {
      setupInstance: (post: RecordOf<'posts'>) =>
        associateGet(post, 'author', { Model: 'users', getId: ({ userId }) => userId }),
    },
    users: {
      setupInstance: (user: RecordOf<'users'>) =>
        associateFind(user, 'posts', { Model: 'posts', makeParams: ({ id }) => ({ query: { userId: id } }) }),
    },
  },
}
</script>

<script setup lang="ts">
const query = { $sort: { id: -1 } }
</script>

<template>
  <FeathersFind v-slot="{ items }" service="posts" :query>
    <ul class="rows" aria-label="Posts">
      <li v-for="post in items" :key="post.__key" class="row">
        <span class="grow">{{ post.title }}</span>
        <span v-if="post.author" class="muted">
          {{ post.author.name }}, {{ post.author.posts?.length }} posts
        </span>
      </li>
    </ul>
  </FeathersFind>
</template>
