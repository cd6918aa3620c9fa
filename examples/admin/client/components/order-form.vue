<script setup lang="ts">
import { useForm } from 'feathers-pinia-kit'
import { computed } from 'vue'
import { VAlert, VBtn, VCard, VCardText, VDivider, VSelect, VTextarea, VTextField } from 'vuetify/components'
import { orderSchema } from '../../shared/orders'
import { statusItems } from '../format'
import type { OrderRecord } from '../services'
import ConflictText from './conflict-text.vue'
import OrderLines from './order-lines.vue'
import SupplierSelect from './supplier-select.vue'

const props = defineProps<{ order: OrderRecord | null }>()
const emit = defineEmits<{ created: [order: OrderRecord] }>()

const { clone, submit, reset, field, errors, conflicts, resolve, isDirty, isNew, isPending, isRemoved } =
  useForm(() => props.order, {
    schema: orderSchema,
    validateOn: 'blur',
    // Unsaved input is back after a reload. A new order has no id to be found by, so it gets a name.
    keep: () => (props.order?.__isTemp ? 'new-order' : true),
    onSavedNew: (order) => emit('created', order),
  })

const hasConflicts = computed(() => Object.keys(conflicts.value).length > 0)
const canSave = computed(() => (isDirty.value || isNew.value) && !hasConflicts.value && !isRemoved.value)

const progress = computed(() => {
  if (hasConflicts.value) return 'Settle the conflicts first'
  if (isDirty.value) return 'Unsaved changes'
  if (isPending.value) return 'Saving…'
  return isNew.value ? '' : 'All changes saved'
})
</script>

<template>
  <form v-if="clone" novalidate class="d-flex flex-column ga-3" @submit="submit">
    <VAlert v-if="isRemoved" type="error"
      >Someone has deleted this order. What you typed is still here to copy.</VAlert
    >
    <VAlert v-for="(conflict, path) in conflicts" :key="path" type="warning">
      <ConflictText :path :conflict />
      <div class="d-flex ga-2 mt-2">
        <VBtn variant="outlined" size="small" @click="resolve(path, 'mine')">Keep mine</VBtn>
        <VBtn variant="outlined" size="small" @click="resolve(path, 'theirs')">Take theirs</VBtn>
      </div>
    </VAlert>

    <VCard>
      <VCardText class="details pa-sm-6 pb-sm-2">
        <VTextField
          v-model="clone.title"
          v-bind="field('title')"
          :error-messages="errors.title"
          label="Title"
          class="wide"
        />
        <SupplierSelect
          v-model="clone.supplierId"
          v-bind="field('supplierId')"
          :error-messages="errors.supplierId"
          :hint="clone.supplier ? `Ships from ${clone.supplier.city}` : ''"
          persistent-hint
        />
        <VSelect v-model="clone.status" v-bind="field('status')" :items="statusItems" label="Status" />
        <VTextField
          v-model="clone.dueOn"
          v-bind="field('dueOn')"
          :error-messages="errors.dueOn"
          label="Due"
          type="date"
        />
        <VTextarea
          v-model="clone.notes"
          v-bind="field('notes')"
          :error-messages="errors.notes"
          label="Notes"
          rows="2"
          auto-grow
          class="wide"
        />
      </VCardText>
      <VDivider />

      <VCardText class="pa-sm-6">
        <h2 class="text-title-medium mt-0 mb-5">Lines</h2>
        <OrderLines v-model="clone.lines" :field :errors />
      </VCardText>
      <VDivider />

      <VCardText class="d-flex flex-wrap align-center ga-2 px-sm-6">
        <span role="status" class="me-auto text-medium-emphasis">{{ progress }}</span>
        <VBtn variant="text" :disabled="!isDirty" @click="reset">Reset</VBtn>
        <VBtn type="submit" color="primary" :disabled="!canSave">Save</VBtn>
      </VCardText>
    </VCard>
  </form>
</template>

<style scoped>
.details {
  display: grid;
  gap: 12px;
}

@media (width >= 600px) {
  .details {
    grid-template-columns: 3fr 2fr 2fr;
  }

  .wide {
    grid-column: 1 / -1;
  }
}
</style>
