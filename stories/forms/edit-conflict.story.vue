<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import EditConflict from './edit-conflict.vue'
import source from './edit-conflict.vue?raw'
</script>

<template>
  <DemoStory id="edit-conflict" title="A conflict" manual="forms#conflicts" :source>
    <SomeoneElse :edits="firstTaskEdits" />
    <DemoUser name="You"><EditConflict /></DemoUser>

    <template #about>
      <p>
        Type in the title, and do not save. Let someone else change the priority: it flows into your form.
      </p>
      <p>Now let them change the title. Your input stays, and you choose between the two.</p>
    </template>
  </DemoStory>
</template>
