<script setup lang="ts">
import { useFeathers, type Conflict } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { totalOf, type Line } from '../../shared/orders'
import { formatMoney } from '../format'

const props = defineProps<{ path: string; conflict: Conflict }>()

const { api } = useFeathers()
const labels: Record<string, string> = { supplierId: 'supplier', dueOn: 'due date' }

/** 'lines.0.price' reads as 'the price of line 1'. */
const subject = computed(() => {
  const [field, index, lineField] = props.path.split('.')
  if (index === undefined) return `the ${labels[field] ?? field}`
  const line = `line ${Number(index) + 1}`
  return lineField ? `the ${lineField} of ${line}` : line
})

const describeLine = (line: Line) => `${line.quantity} × ${line.product}, ${formatMoney(totalOf([line]))}`

function describe(value: unknown) {
  if (value === undefined || value === '') return 'nothing'
  if (props.path === 'supplierId') return api.service('suppliers').getFromStore(Number(value)).value?.name
  return typeof value === 'object' ? ([value].flat() as Line[]).map(describeLine).join('; ') : value
}
</script>

<template>
  <div>
    Someone else has changed {{ subject }} too. They have <q>{{ describe(conflict.theirs) }}</q> and you have
    <q>{{ describe(conflict.mine) }}</q>.
  </div>
</template>

<style scoped>
q {
  font-weight: 600;
  overflow-wrap: anywhere;
}
</style>
