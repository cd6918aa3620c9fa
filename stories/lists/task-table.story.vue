<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { listEdits } from '../support/edits.js'
import { backlog } from '../support/server/records.js'
import SomeoneElse from '../support/someone-else.vue'
import TaskTable from './task-table.vue'
import source from './task-table.vue?raw'

const initState = () => ({ limit: 6, debounce: 200, realtime: 'merge' as const })
</script>

<template>
  <DemoStory
    id="task-table"
    title="FeathersFind: a table"
    manual="feathers-find"
    :source
    :tables="() => ({ tasks: backlog })"
    :init-state
  >
    <template #default="{ state }">
      <SomeoneElse :edits="listEdits" />
      <DemoUser name="You">
        <TaskTable :limit="state.limit" :debounce="state.debounce" :realtime="state.realtime" />
      </DemoUser>
    </template>

    <template #about>
      <p>
        Search, sort and page. A new search returns to page 1, and a page that you have seen shows at once.
      </p>
      <p>
        Let someone else write. The log shows that the list asks the server only when it cannot work out the
        page itself.
      </p>
    </template>
    <template #controls="{ state }">
      <HstSlider v-model="state.limit" :title="`$limit: ${state.limit}`" :min="1" :max="20" :step="1" />
      <HstSlider
        v-model="state.debounce"
        :title="`debounce: ${state.debounce}`"
        :min="0"
        :max="1000"
        :step="50"
      />
      <HstButtonGroup v-model="state.realtime" title="realtime" :options="['merge', 'refetch', 'off']" />
    </template>
  </DemoStory>
</template>
