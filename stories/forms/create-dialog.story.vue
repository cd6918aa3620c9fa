<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import CreateDialog from './create-dialog.vue'
import source from './create-dialog.vue?raw'
</script>

<template>
  <DemoStory id="create-dialog" title="A create dialog" manual="forms#create-a-record" :source>
    <DemoUser name="You"><CreateDialog /></DemoUser>

    <template #about>
      <p>
        Given a <code>service</code> in place of an <code>item</code>, the form edits a new record, and starts
        another once that is saved.
      </p>
      <p>
        Raise the latency and click Create twice: one request goes out. Let writes fail, and the dialog stays
        open with your input.
      </p>
    </template>
  </DemoStory>
</template>
