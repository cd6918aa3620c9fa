<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import ListStates from './list-states.vue'
import source from './list-states.vue?raw'
</script>

<template>
  <DemoStory id="list-states" title="Pending, error and empty" manual="feathers-find" :source>
    <DemoUser name="You" :latency="900"><ListStates /></DemoUser>

    <template #about>
      <p>A list has a slot for each time that it has no rows to show.</p>
      <p>
        This link is slow, so that you see <code>#pending</code>. To see the server fail, set Fail to
        everything and choose another query.
      </p>
    </template>
  </DemoStory>
</template>
