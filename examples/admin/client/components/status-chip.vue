<script setup lang="ts">
import { VChip } from 'vuetify/components'
import type { Status } from '../../shared/orders'
import { statusLabels } from '../format'

defineProps<{ status: Status }>()

const colors = { draft: undefined, ordered: 'info', delivered: 'success' }
</script>

<template>
  <VChip :color="colors[status]" size="small" class="font-weight-medium">{{ statusLabels[status] }}</VChip>
</template>
