<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import EditForm from './edit-form.vue'
import source from './edit-form.vue?raw'

const initState = () => ({ eager: true, sendAll: false })
</script>

<template>
  <DemoStory
    id="edit-form"
    title="FeathersFormWrapper: edit"
    manual="feathers-form-wrapper"
    :source
    :init-state
  >
    <template #default="{ state }">
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You"><EditForm :eager="state.eager" :send-all="state.sendAll" /></DemoUser>
    </template>

    <template #about>
      <p>The inputs edit a clone, and the heading shows the store. A save sends only <code>changes</code>.</p>
      <p>
        Raise the latency and let writes fail. An <code>eager</code> save shows in the heading at once and is
        taken back, and your input stays.
      </p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.eager" title="eager" />
      <HstCheckbox v-model="state.sendAll" title="diff: false" />
    </template>
  </DemoStory>
</template>
