<script setup lang="ts">
import { VBtn, VEmptyState } from 'vuetify/components'
</script>

<template>
  <VEmptyState
    title="There is nothing here"
    text="The link may be wrong, or what it led to has been deleted."
    min-height="50vh"
  >
    <template #actions><VBtn to="/orders" color="primary">See all orders</VBtn></template>
  </VEmptyState>
</template>
