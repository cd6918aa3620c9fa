<!-- Buttons that write straight to the story's server, as another user would. -->
<script setup lang="ts">
import { useDemoServer } from './demo-server.js'
import type { Edits } from './edits.js'

defineProps<{ edits: Edits }>()

const { app } = useDemoServer()
</script>

<template>
  <section class="someone-else row" aria-label="Someone else">
    <h2>Someone else</h2>
    <button v-for="(edit, label) in edits" :key="label" @click="edit(app)">{{ label }}</button>
  </section>
</template>
