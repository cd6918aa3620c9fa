<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import { backlog } from '../support/server/records.js'
import SomeoneElse from '../support/someone-else.vue'
import LiveCounts from './live-counts.vue'
import source from './live-counts.vue?raw'

const initState = () => ({ queryWhen: true })
</script>

<template>
  <DemoStory
    id="live-counts"
    title="FeathersCount: live counts"
    manual="feathers-count"
    :source
    :tables="() => ({ tasks: backlog })"
    :init-state
  >
    <template #default="{ state }">
      <SomeoneElse :edits="listEdits" />
      <DemoUser name="You"><LiveCounts :query-when="state.queryWhen" /></DemoUser>
    </template>

    <template #about>
      <p>Each count asks the server for a total and no rows, and then follows the events.</p>
      <p>While <code>queryWhen</code> is off, no request goes out.</p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.queryWhen" title="queryWhen" />
    </template>
  </DemoStory>
</template>
