<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import RefusedWrite from './refused-write.vue'
import source from './refused-write.vue?raw'
</script>

<template>
  <DemoStory id="refused-write" title="Repair a refused write" manual="use-sync-status#a-write" :source>
    <DemoUser name="You"><RefusedWrite /></DemoUser>

    <template #about>
      <p>Empty a title and leave its field. The server refuses that, and the list takes the change back.</p>
      <p>
        The write stays in <code>writes</code> with its data and its error. Correct it and send it again, or
        discard it. Try the same offline, where the refusal comes long after the edit.
      </p>
    </template>
  </DemoStory>
</template>
