<script setup lang="ts">
import { computed } from 'vue'
import { RouterLink } from 'vue-router'
import { useDisplay, type DataTableHeader, type DataTableSortItem } from 'vuetify'
import { VCheckboxBtn, VDataTableServer } from 'vuetify/components'
import { formatDay, formatMoney, statusLabels } from '../format'
import type { OrderRecord } from '../services'
import type { TableState } from '../table-state'
import StatusChip from './status-chip.vue'

type Sort = Pick<TableState, 'sort' | 'order'>

defineProps<{ orders: OrderRecord[]; isLoading: boolean; sort: Sort['sort']; order: Sort['order'] }>()
const emit = defineEmits<{ sort: [sort: Sort] }>()
const selectedIds = defineModel<number[]>({ required: true })

const columns = [
  { key: 'id', title: 'No.' },
  { key: 'title', title: 'Order', cellProps: { class: 'py-2 pe-0' } },
  { key: 'supplier.name', title: 'Supplier', sortable: false },
  { key: 'status', title: 'Status' },
  { key: 'dueOn', title: 'Due' },
  { key: 'total', title: 'Total', align: 'end' },
] satisfies DataTableHeader[]

const { smAndDown: isNarrow } = useDisplay()
const headers = computed(() =>
  columns.filter(({ key }) => !isNarrow.value || key === 'title' || key === 'total'),
)

const sortBy = ([{ key, order }]: DataTableSortItem[]) => emit('sort', { sort: key, order } as Sort)
</script>

<template>
  <!-- The table gets no `page`: it would reset that by itself while the total is unknown, and so spoil a deep link. -->
  <VDataTableServer
    v-model="selectedIds"
    :headers
    :items="orders"
    :items-length="orders.length"
    :loading="isLoading && 'primary'"
    :sort-by="[{ key: sort, order }]"
    :mobile="false"
    no-data-text="No order matches."
    must-sort
    show-select
    hover
    hide-default-footer
    @update:sort-by="sortBy"
  >
    <template #header.data-table-select="{ allSelected, someSelected, selectAll }">
      <VCheckboxBtn
        :model-value="allSelected"
        :indeterminate="someSelected && !allSelected"
        aria-label="Select all"
        color="primary"
        @update:model-value="selectAll"
      />
    </template>
    <template #item.data-table-select="{ item }">
      <VCheckboxBtn
        v-model="selectedIds"
        :value="item.id"
        :aria-label="`Select order ${item.id}`"
        color="primary"
      />
    </template>
    <template #item.title="{ item }">
      <RouterLink :to="`/orders/${item.id}`" class="font-weight-medium text-primary text-decoration-none">{{
        item.title
      }}</RouterLink>
      <div v-if="isNarrow" class="text-body-small text-medium-emphasis">
        {{ statusLabels[item.status] }} · {{ formatDay(item.dueOn) }}
      </div>
    </template>
    <template #item.status="{ item }"><StatusChip :status="item.status" /></template>
    <template #item.dueOn="{ item }">{{ formatDay(item.dueOn) }}</template>
    <template #item.total="{ item }"
      ><span class="amount">{{ formatMoney(item.total) }}</span></template
    >
  </VDataTableServer>
</template>
