<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import { backlog } from '../support/server/records.js'
import SomeoneElse from '../support/someone-else.vue'
import InfiniteScroll from './infinite-scroll.vue'
import source from './infinite-scroll.vue?raw'

const initState = () => ({ limit: 12 })
</script>

<template>
  <DemoStory
    id="infinite-scroll"
    title="Infinite scroll"
    manual="lists#load-more"
    :source
    :tables="() => ({ tasks: backlog })"
    :init-state
  >
    <template #default="{ state }">
      <SomeoneElse :edits="listEdits" />
      <DemoUser name="You"><InfiniteScroll :limit="state.limit" /></DemoUser>
    </template>

    <template #about>
      <p>With <code>infinite</code>, <code>loadMore</code> adds the next page to the rows so far.</p>
      <p>Let someone else add or remove a task above, then scroll on. No row is skipped or repeated.</p>
    </template>
    <template #controls="{ state }">
      <HstSlider v-model="state.limit" :title="`$limit: ${state.limit}`" :min="8" :max="40" :step="1" />
    </template>
  </DemoStory>
</template>
