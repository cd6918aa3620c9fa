<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import { backlog } from '../support/server/records.js'
import SomeoneElse from '../support/someone-else.vue'
import PageJump from './page-jump.vue'
import source from './page-jump.vue?raw'

const initState = () => ({ debounce: 0 })
</script>

<template>
  <DemoStory
    id="page-jump"
    title="usePagination: go to a page"
    manual="use-pagination"
    :source
    :init-state
    :tables="() => ({ tasks: backlog })"
  >
    <template #default="{ state }">
      <SomeoneElse :edits="listEdits" />
      <DemoUser name="You"><PageJump :debounce="state.debounce" /></DemoUser>
    </template>

    <template #about>
      <p>The pager as a composable, beside <code>useFind</code>.</p>
      <p><code>currentPage</code> can be written to, and stays in range. Type 999 and press Enter.</p>
    </template>
    <template #controls="{ state }">
      <HstSlider
        v-model="state.debounce"
        :title="`debounce: ${state.debounce}`"
        :min="0"
        :max="1000"
        :step="50"
      />
    </template>
  </DemoStory>
</template>
