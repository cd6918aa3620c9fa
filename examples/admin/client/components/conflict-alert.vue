<script setup lang="ts">
import { useFeathers, type Conflict } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VAlert, VBtn } from 'vuetify/components'
import { totalOf, type Line } from '../../shared/orders'
import { formatMoney } from '../format'

const props = defineProps<{ path: string; conflict: Conflict }>()
defineEmits<{ resolve: [side: 'mine' | 'theirs'] }>()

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
  <VAlert type="warning">
    <strong>Someone else has changed {{ subject }} too.</strong>
    They have <q>{{ describe(conflict.theirs) }}</q> and you have <q>{{ describe(conflict.mine) }}</q>.
    <div class="d-flex ga-2 mt-2">
      <VBtn variant="outlined" size="small" @click="$emit('resolve', 'mine')">Keep mine</VBtn>
      <VBtn variant="outlined" size="small" @click="$emit('resolve', 'theirs')">Take theirs</VBtn>
    </div>
  </VAlert>
</template>
