<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import KeptInput from './kept-input.vue'
import source from './kept-input.vue?raw'
</script>

<template>
  <DemoStory
    id="kept-input"
    title="Input that survives a reload"
    manual="keeping-input#after-a-reload-keep"
    :source
  >
    <template #default>
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You"><KeptInput /></DemoUser>
    </template>

    <template #about>
      <p>Write some notes, and reload the page without saving. With <code>keep</code>, they are back.</p>
      <p>
        Save or Discard takes them out of storage. This example’s server runs in the page, so a reload also
        returns it to its first rows.
      </p>
    </template>
  </DemoStory>
</template>
