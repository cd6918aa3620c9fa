<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import FieldErrors from './field-errors.vue'
import source from './field-errors.vue?raw'

const initState = () => ({ useSchema: true })
</script>

<template>
  <DemoStory id="field-errors" title="Validation" manual="forms#validation" :source :init-state>
    <template #default="{ state }">
      <DemoUser name="You"><FieldErrors :use-schema="state.useSchema" /></DemoUser>
    </template>

    <template #about>
      <p>
        Click Create. The Zod schema stops the request and fills <code>errors</code>. A message goes when its
        field changes.
      </p>
      <p>Turn the schema off, and the server’s refusal of an empty title shows in the same place.</p>
    </template>
    <template #controls="{ state }">
      <HstCheckbox v-model="state.useSchema" title="schema" />
    </template>
  </DemoStory>
</template>
