<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import UndoRemove from './undo-remove.vue'
import source from './undo-remove.vue?raw'

const initState = () => ({ undoable: 8000 })
</script>

<template>
  <DemoStory id="undo-remove" title="Undo" manual="use-sync-status#undo" :source :init-state>
    <template #default="{ state }">
      <DemoUser name="You"><UndoRemove :undoable="state.undoable" /></DemoUser>
    </template>

    <template #about>
      <p>
        Remove a task. It leaves the list at once, but nothing is sent until its <code>undoable</code> time is
        up.
      </p>
      <p>Click Undo before then. The task is back, and the server never hears of it.</p>
    </template>
    <template #controls="{ state }">
      <HstSlider
        v-model="state.undoable"
        :title="`undoable: ${state.undoable}`"
        :min="1000"
        :max="15000"
        :step="1000"
      />
    </template>
  </DemoStory>
</template>
