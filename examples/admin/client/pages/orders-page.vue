<script setup lang="ts">
import { mdiDeleteOutline, mdiMagnify, mdiPlus } from '@mdi/js'
import { useFeathers } from 'feathers-pinia-kit'
import { computed, ref, watch } from 'vue'
import { useRouter } from 'vue-router'
import { useDisplay } from 'vuetify'
import { VAlert, VBtn, VCard, VDivider, VPagination, VSelect, VTextField } from 'vuetify/components'
import OrderTable from '../components/order-table.vue'
import SupplierSelect from '../components/supplier-select.vue'
import { plural, statusItems } from '../format'
import { MAX_SEARCH_LENGTH, toFeathersQuery, toUrlQuery, type TableState } from '../table-state'
import { leaveToBanner } from '../writes'

const UNDO_TIME = 6000

const props = defineProps<{ state: TableState }>()
const router = useRouter()
const { xs } = useDisplay()

// The list follows the URL, and the controls change only the URL. `keepPage` leaves the page to it too.
const { api } = useFeathers()
const orders = api.service('orders').useFind(() => ({ query: toFeathersQuery(props.state) }), {
  paginateOn: 'server',
  keepPage: true,
  debounce: 200,
})

/** Any change but a turn of the page starts from page 1. */
function show(changes: Partial<TableState>) {
  // Typing on in the search adds no more steps for Back.
  const replace = Boolean(changes.search && props.state.search)
  void router.push({ query: toUrlQuery({ ...props.state, page: 1, ...changes }), replace })
}

const selectedIds = ref<number[]>([])
// Only rows on show count, so nothing is deleted unseen.
const selected = computed(() => orders.data.filter(({ id }) => selectedIds.value.includes(id)))
watch(
  () => props.state,
  () => (selectedIds.value = []),
)

/** The rows go at once, and the requests leave when the time to undo is over. */
function removeSelected() {
  for (const order of selected.value) order.remove({ undoable: UNDO_TIME }).catch(leaveToBanner)
  selectedIds.value = []
}
</script>

<template>
  <header class="d-flex align-center ga-2 my-4">
    <h1 class="text-headline-small font-weight-bold my-0 me-auto">Orders</h1>
    <VBtn
      v-if="selected.length"
      :prepend-icon="mdiDeleteOutline"
      color="error"
      variant="tonal"
      @click="removeSelected"
    >
      Delete {{ selected.length }}
    </VBtn>
    <VBtn to="/orders/new" :prepend-icon="mdiPlus" color="primary">New order</VBtn>
  </header>

  <VAlert v-if="orders.error" type="error" class="mb-3">
    The orders could not be loaded. {{ orders.error.message }}
    <template #append><VBtn variant="outlined" size="small" @click="orders.find()">Try again</VBtn></template>
  </VAlert>

  <VCard>
    <div class="filters pa-4">
      <VTextField
        :model-value="state.search"
        :maxlength="MAX_SEARCH_LENGTH"
        :prepend-inner-icon="mdiMagnify"
        type="search"
        label="Search"
        density="compact"
        hide-details
        class="search"
        @update:model-value="show({ search: $event })"
      />
      <VSelect
        :model-value="state.status"
        :items="statusItems"
        label="Status"
        density="compact"
        clearable
        hide-details
        @update:model-value="show({ status: $event })"
      />
      <SupplierSelect
        :model-value="state.supplier"
        density="compact"
        clearable
        hide-details
        @update:model-value="show({ supplier: $event })"
      />
    </div>
    <VDivider />

    <OrderTable
      v-model="selectedIds"
      :orders="orders.data"
      :is-loading="orders.isPending"
      :sort="state.sort"
      :order="state.order"
      @sort="show"
    />
    <VDivider />

    <footer class="d-flex align-center justify-space-between px-4 py-2">
      <span role="status" class="text-body-medium text-medium-emphasis text-no-wrap">{{
        orders.haveLoaded ? plural(orders.total, 'order') : ''
      }}</span>
      <VPagination
        :model-value="orders.currentPage"
        :length="orders.pageCount"
        :total-visible="xs ? 1 : 7"
        active-color="primary"
        size="small"
        density="comfortable"
        @update:model-value="show({ page: $event })"
      />
    </footer>
  </VCard>
</template>

<style scoped>
.filters {
  display: grid;
  grid-template-columns: 2fr 1fr 1.4fr;
  gap: 12px;
}

@media (width < 600px) {
  .filters {
    grid-template-columns: repeat(2, minmax(0, 1fr));
  }

  .search {
    grid-column: 1 / -1;
  }
}
</style>
