<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import MasterDetail from './master-detail.vue'
import source from './master-detail.vue?raw'

const initState = () => ({ once: false })
</script>

<template>
  <DemoStory id="master-detail" title="FeathersGet: master, detail" manual="feathers-get" :source :init-state>
    <template #default="{ state }">
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You"><MasterDetail :once="state.once" /></DemoUser>
    </template>

    <template #about>
      <p>The detail follows the id. The list and the detail show one record, so a change reaches both.</p>
      <p>
        The stored record shows at once while it is checked. With <code>once</code>, it is not checked: watch
        the log.
      </p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.once" title="once" />
    </template>
  </DemoStory>
</template>
