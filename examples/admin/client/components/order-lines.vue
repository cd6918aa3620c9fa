<script setup lang="ts">
import { mdiClose, mdiPlus } from '@mdi/js'
import type { FieldAttributes, FieldErrors } from 'feathers-pinia-kit'
import { VBtn, VTextField } from 'vuetify/components'
import { newLine, totalOf, type Line, type Order } from '../../shared/orders'
import { formatMoney } from '../format'

defineProps<{
  field: (path: `lines.${number}.${keyof Line}`) => FieldAttributes
  errors: FieldErrors<Order>
}>()
const lines = defineModel<Line[]>({ required: true })
</script>

<template>
  <div
    v-for="(line, index) in lines"
    :key="line.id"
    class="line"
    role="group"
    :aria-label="`Line ${index + 1}`"
  >
    <VTextField
      v-model="line.product"
      v-bind="field(`lines.${index}.product`)"
      :error-messages="errors[`lines.${index}.product`]"
      label="Product"
      class="product"
    />
    <VTextField
      v-model.number="line.quantity"
      v-bind="field(`lines.${index}.quantity`)"
      :error-messages="errors[`lines.${index}.quantity`]"
      label="Quantity"
      type="number"
    />
    <VTextField
      v-model.number="line.price"
      v-bind="field(`lines.${index}.price`)"
      :error-messages="errors[`lines.${index}.price`]"
      label="Price"
      type="number"
      step="0.01"
      prefix="€"
    />
    <span class="amount d-none d-sm-block text-end">{{ formatMoney(totalOf([line])) }}</span>
    <VBtn
      :icon="mdiClose"
      variant="text"
      size="small"
      class="mt-1"
      aria-label="Remove line"
      @click="lines.splice(index, 1)"
    />
  </div>
  <p v-if="errors.lines" role="alert" class="text-error mt-0">{{ errors.lines }}</p>

  <div class="d-flex align-center justify-space-between pe-sm-13">
    <VBtn :prepend-icon="mdiPlus" variant="tonal" color="primary" @click="lines.push(newLine())"
      >Add line</VBtn
    >
    <strong class="amount">Total {{ formatMoney(totalOf(lines)) }}</strong>
  </div>
</template>

<style scoped>
.line > .amount {
  line-height: 48px;
}

.line {
  display: grid;
  grid-template-columns: 1fr 7rem 8rem 6rem auto;
  align-items: start;
  gap: 12px;
  margin-bottom: 12px;
}

@media (width < 600px) {
  .line {
    grid-template-columns: 1fr 1fr auto;
    margin-bottom: 24px;
    border-bottom: thin solid rgba(var(--v-border-color), var(--v-border-opacity));
  }

  .product {
    grid-column: 1 / -1;
  }
}
</style>
