<script setup lang="ts">
import { FeathersFind } from 'feathers-pinia-kit'
import type { Component } from 'vue'

defineProps<{ service: any; row: Component }>()
</script>

<template>
  <FeathersFind v-slot="{ items }" :service :query="{ $sort: { rank: 1 } }">
    <component :is="row" v-for="task in items" :key="task.__key" v-slot="{ item }" :item="task">
      {{ item.id }}
    </component>
  </FeathersFind>
</template>
