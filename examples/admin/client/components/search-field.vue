<script setup lang="ts">
import { mdiMagnify } from '@mdi/js'
import { ref, watch } from 'vue'
import { VTextField } from 'vuetify/components'
import { MAX_SEARCH_LENGTH } from '../table-state'

/** Follows the text once the user pauses. */
const search = defineModel<string>({ required: true })
const text = ref(search.value)

watch(search, (value) => (text.value = value))
watch(text, (value, _previous, onCleanup) => {
  const timer = setTimeout(() => (search.value = value), 250)
  onCleanup(() => clearTimeout(timer))
})
</script>

<template>
  <VTextField
    v-model="text"
    type="search"
    label="Search"
    :maxlength="MAX_SEARCH_LENGTH"
    :prepend-inner-icon="mdiMagnify"
  />
</template>
