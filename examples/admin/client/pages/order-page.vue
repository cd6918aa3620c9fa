<script setup lang="ts">
import { mdiArrowLeft } from '@mdi/js'
import { useFeathers } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VAlert, VBtn, VCard, VCol, VProgressLinear, VRow } from 'vuetify/components'
import { newLine } from '../../shared/orders'
import OrderFiles from '../components/order-files.vue'
import OrderForm from '../components/order-form.vue'
import NotFoundPage from './not-found-page.vue'

/** With no id, the page makes a new order. */
const props = defineProps<{ id?: number }>()

const orders = useFeathers().api.service('orders')
const stored = orders.useGet(() => props.id)
const order = computed(() =>
  props.id === undefined
    ? orders.new({ title: '', status: 'draft', notes: '', lines: [newLine()] })
    : stored.data,
)

// Coming from the table, the link returns to its filters and page.
const previous = String(history.state?.back)
const table = previous.startsWith('/orders?') ? previous : '/orders'
</script>

<template>
  <NotFoundPage v-if="stored.error?.code === 404 && !stored.hasLoaded" />
  <template v-else>
    <header class="d-flex align-center ga-2 my-4">
      <VBtn :to="table" :icon="mdiArrowLeft" variant="text" density="comfortable" aria-label="All orders" />
      <h1 class="text-headline-small font-weight-bold my-0">
        {{ id === undefined ? 'New order' : `Order ${id}` }}
      </h1>
    </header>

    <VAlert v-if="stored.error && stored.error.code !== 404" type="error" class="mb-3">{{
      stored.error.message
    }}</VAlert>
    <VProgressLinear v-if="!order && stored.isPending" indeterminate color="primary" aria-label="Loading" />

    <VRow>
      <VCol cols="12" lg="8">
        <OrderForm :order @created="$router.replace(`/orders/${$event.id}`)" />
      </VCol>
      <VCol cols="12" lg="4">
        <VCard v-if="id === undefined" text="Save the order, and you can attach files to it." />
        <OrderFiles v-else-if="stored.data" :order-id="stored.data.id" />
      </VCol>
    </VRow>
  </template>
</template>
