<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import BlurValidation from './blur-validation.vue'
import source from './blur-validation.vue?raw'

const tables = () => ({ guests: [] })
const initState = () => ({ validateOn: 'blur' as const })
</script>

<template>
  <DemoStory
    id="blur-validation"
    title="Validation on blur"
    manual="forms#validation"
    :source
    :tables
    :init-state
  >
    <template #default="{ state }">
      <DemoUser name="You"><BlurValidation :validate-on="state.validateOn" /></DemoUser>
    </template>

    <template #about>
      <p>
        Type one letter and press Tab. The message comes when you leave a field, and goes once the field is
        right.
      </p>
      <p>
        A refused submit moves the focus to the first message’s field. With <code>parse</code>, the address is
        sent in lower case.
      </p>
    </template>
    <template #controls="{ state }">
      <HstSelect v-model="state.validateOn" title="validateOn" :options="['submit', 'blur', 'input']" />
    </template>
  </DemoStory>
</template>
