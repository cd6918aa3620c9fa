<script setup lang="ts">
import { useFeathers } from 'feathers-pinia-kit'
import { VSelect } from 'vuetify/components'

const id = defineModel<number | null>()

// One page holds 100 suppliers. For more, use a VAutocomplete and put its text into the query.
const { api } = useFeathers()
const suppliers = api
  .service('suppliers')
  .useFind({ query: { $sort: { name: 1, id: 1 } } }, { paginateOn: 'server' })
</script>

<template>
  <VSelect v-model="id" label="Supplier" :items="suppliers.data" item-title="name" item-value="id">
    <template #selection="{ item }">{{ item.name ?? '…' }}</template>
  </VSelect>
</template>
