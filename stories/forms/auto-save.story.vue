<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import { firstTaskEdits } from '../support/edits.js'
import SomeoneElse from '../support/someone-else.vue'
import AutoSave from './auto-save.vue'
import source from './auto-save.vue?raw'

const initState = () => ({ autosave: 600 })
</script>

<template>
  <DemoStory id="auto-save" title="Autosave" manual="forms#autosave" :source :init-state>
    <template #default="{ state }">
      <SomeoneElse :edits="firstTaskEdits" />
      <DemoUser name="You"><AutoSave :autosave="state.autosave" /></DemoUser>
    </template>

    <template #about>
      <p>The form saves a moment after your last edit.</p>
      <p>
        Raise the latency and keep typing, or let someone else change the title while you write the notes.
        Nothing that you type is lost.
      </p>
    </template>
    <template #controls="{ state }">
      <HstSlider
        v-model="state.autosave"
        :title="`autosave: ${state.autosave}`"
        :min="100"
        :max="3000"
        :step="100"
      />
    </template>
  </DemoStory>
</template>
