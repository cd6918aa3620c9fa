<script setup lang="ts">
import { VCard } from 'vuetify/components'

defineProps<{ title: string }>()
</script>

<template>
  <VCard max-width="420" class="mx-auto mt-sm-16 pa-6 pa-sm-8">
    <h1 class="text-headline-small font-weight-bold mt-0 mb-6">{{ title }}</h1>
    <slot />
  </VCard>
</template>
