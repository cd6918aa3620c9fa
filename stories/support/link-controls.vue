<script setup lang="ts">
import type { LinkSettings } from './link.js'

const latency = defineModel<LinkSettings['latency']>('latency', { required: true })
const failing = defineModel<LinkSettings['failing']>('failing', { required: true })
const offline = defineModel<LinkSettings['offline']>('offline', { required: true })
</script>

<template>
  <div class="link-controls row" role="group" aria-label="Network">
    <label>
      Latency
      <input v-model.number="latency" type="range" min="0" max="3000" step="50" />
      <span class="latency" aria-hidden="true">{{ latency }} ms</span>
    </label>
    <label>
      Fail
      <select v-model="failing">
        <option>nothing</option>
        <option>writes</option>
        <option>everything</option>
      </select>
    </label>
    <label><input v-model="offline" type="checkbox" /> Offline</label>
  </div>
</template>
