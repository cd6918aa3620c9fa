<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits, listEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import DevtoolsPanel from './devtools-panel.vue'
import source from './devtools-panel.vue?raw'

const edits = {
  'Rename the first task': firstTaskEdits['Change the title'],
  'Remove the first task': listEdits['Remove the first task'],
}
</script>

<template>
  <DemoStory id="devtools-panel" title="The devtools panel" manual="devtools" :source>
    <SomeoneElse :edits />
    <DemoUser name="You" unlogged><DevtoolsPanel /></DemoUser>

    <template #about>
      <p>Turn a page, or hide what is done. <b>Lists</b> gives the reason for each request.</p>
      <p>
        Go offline, save a title, and type on. <b>Records</b> shows the server's value beside yours, and
        <b>Writes</b> shows the save as it waits.
      </p>
      <p>Let someone else rename a task, and then remove it. <b>Events</b> tells which one cost a request.</p>
    </template>
  </DemoStory>
</template>
