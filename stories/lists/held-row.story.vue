<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import HeldRow from './held-row.vue'
import source from './held-row.vue?raw'

const edits = { 'Add a task': listEdits['Add a task'] }
</script>

<template>
  <DemoStory id="held-row" title="A row held for its form" manual="keeping-input#in-a-list" :source>
    <template #default>
      <SomeoneElse :edits />
      <DemoUser name="You"><HeldRow /></DemoUser>
    </template>

    <template #about>
      <p>The list shows the three newest tasks. Type in the last one, and let someone else add a task.</p>
      <p>Your row stays until you save or discard. The list needs no option for that.</p>
    </template>
  </DemoStory>
</template>
