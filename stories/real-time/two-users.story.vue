<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import TwoUsers from './two-users.vue'
import source from './two-users.vue?raw'

const initState = () => ({ eager: true })
</script>

<template>
  <DemoStory id="two-users" title="Two users" manual="guarantees" :source :init-state>
    <template #default="{ state }">
      <DemoUser name="Alice" :latency="400"><TwoUsers :eager="state.eager" /></DemoUser>
      <DemoUser name="Bob"><TwoUsers :eager="state.eager" /></DemoUser>
    </template>

    <template #about>
      <p><b>The patch.</b> Change Alice’s priority and save. Only that field is sent.</p>
      <p>
        <b>The merge.</b> Type in Bob’s title first. Alice’s priority flows into his form. If she saves a
        title too, he has a conflict.
      </p>
      <p>
        <b>The rollback.</b> Let her writes fail. Her list shows the save, then takes it back. Her input
        stays.
      </p>
      <p><b>The catch-up.</b> Take Bob offline, finish a task as Alice, and bring him back.</p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.eager" title="eager" />
    </template>
  </DemoStory>
</template>
