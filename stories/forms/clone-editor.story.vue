<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import { FeathersGet } from 'feathers-pinia-kit'
import SomeoneElse from '../support/someone-else.vue'
import CloneEditor from './clone-editor.vue'
import source from './clone-editor.vue?raw'

const initState = () => ({ deep: true })
</script>

<template>
  <DemoStory id="clone-editor" title="useClones: commit and reset" manual="use-clones" :source :init-state>
    <template #default="{ state }">
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You">
        <FeathersGet :id="1" v-slot="{ item }" service="tasks">
          <CloneEditor v-if="item" :key="`${state.deep}`" :deep="state.deep" :task="item" />
        </FeathersGet>
      </DemoUser>
    </template>

    <template #about>
      <p>
        <code>useClones</code>
        gives a clone of each prop that is a record.
      </p>
      <p>
        Commit shows your edit in the store, and sends nothing. Reset makes the clone equal the store. Save
        sends what has changed.
      </p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.deep" title="deep" />
    </template>
  </DemoStory>
</template>
