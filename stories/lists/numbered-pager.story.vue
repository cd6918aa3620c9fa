<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import { backlog } from '../support/server/records.js'
import SomeoneElse from '../support/someone-else.vue'
import NumberedPager from './numbered-pager.vue'
import source from './numbered-pager.vue?raw'

const initState = () => ({ limit: 5 })
</script>

<template>
  <DemoStory
    id="numbered-pager"
    title="FeathersPagination: a pager"
    manual="feathers-pagination"
    :source
    :init-state
    :tables="() => ({ tasks: backlog })"
  >
    <template #default="{ state }">
      <SomeoneElse :edits="listEdits" />
      <DemoUser name="You"><NumberedPager :key="state.limit" :limit="state.limit" /></DemoUser>
    </template>

    <template #about>
      <p>
        Your component keeps <code>$limit</code> and <code>$skip</code>, and the pager moves them.
        <code>pages</code> holds the numbers and gaps to show.
      </p>
      <p>The total is live. Go to the last page, and let someone else remove a task.</p>
    </template>
    <template #controls="{ state }">
      <HstSlider v-model="state.limit" :title="`$limit: ${state.limit}`" :min="1" :max="20" :step="1" />
    </template>
  </DemoStory>
</template>
