<script setup lang="ts">
import { useId } from 'vue'
import type { WireLog } from './wire-log.js'

defineProps<{ log: WireLog }>()

const heading = useId()
</script>

<template>
  <div class="wire-log">
    <div class="row">
      <h3 :id="heading" class="grow">On the wire</h3>
      <button type="button" class="quiet" @click="log.clear()">Clear</button>
    </div>
    <ol :aria-labelledby="heading" tabindex="0">
      <li v-for="{ key, label, payload, state } in log.entries" :key="key">
        <span class="badge" :class="state">{{ state }}</span>
        <code>
          <b>{{ label }}</b> {{ payload }}
        </code>
      </li>
    </ol>
  </div>
</template>
