<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import TaskList from './task-list.vue'
import source from './task-list.vue?raw'
</script>

<template>
  <DemoStory id="task-list" title="A task list" manual="client" :source>
    <DemoUser name="First user"><TaskList /></DemoUser>
    <DemoUser name="Second user"><TaskList /></DemoUser>

    <template #about>
      <p>
        One template pages, creates, edits and removes tasks. Two users run it here, against a real Feathers
        app inside this page.
      </p>
      <p>Rename a task and save. The log shows a patch of that one field, and the other user sees it.</p>
      <p>Then let writes fail, and save again: what you typed stays. Or go offline, and come back.</p>
    </template>
  </DemoStory>
</template>
