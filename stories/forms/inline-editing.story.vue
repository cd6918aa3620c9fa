<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import InlineEditing from './inline-editing.vue'
import source from './inline-editing.vue?raw'

const initState = () => ({ debounce: 400 })
</script>

<template>
  <DemoStory
    id="inline-editing"
    title="FeathersInputWrapper: inline"
    manual="feathers-input-wrapper"
    :source
    :init-state
  >
    <template #default="{ state }">
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You"><InlineEditing :debounce="state.debounce" /></DemoUser>
    </template>

    <template #about>
      <p>
        Each input saves its own field. A checkbox saves at once, and a title after
        <code>debounce</code> milliseconds.
      </p>
      <p>Let writes fail: what you typed stays, with the reason.</p>
    </template>
    <template #controls="{ state }">
      <HstSlider
        v-model="state.debounce"
        :title="`debounce: ${state.debounce}`"
        :min="0"
        :max="2000"
        :step="100"
      />
    </template>
  </DemoStory>
</template>
