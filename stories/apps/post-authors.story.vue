<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import type { Edits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import PostAuthors, { options } from './post-authors.vue'
import source from './post-authors.vue?raw'

const edits: Edits = {
  'Post as Bob': (app) => app.service('posts').create({ title: 'Fresh off the press', userId: 2 }),
  async 'Rename Alice'(app) {
    const { name } = await app.service('users').get(1)
    await app.service('users').patch(1, { name: name === 'Alice' ? 'Alicia' : 'Alice' })
  },
}
</script>

<template>
  <DemoStory id="post-authors" title="Posts and their authors" manual="associations" :source>
    <SomeoneElse :edits />
    <DemoUser name="You" :options><PostAuthors /></DemoUser>

    <template #about>
      <p>Each post has a live <code>author</code>, and each author has live <code>posts</code>.</p>
      <p>With <code>batchGets</code>, all the authors come in one request: see the log.</p>
    </template>
  </DemoStory>
</template>
