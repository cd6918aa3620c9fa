<script setup lang="ts">
import { FeathersCount } from 'feathers-pinia-kit'

defineProps<{ queryWhen: boolean }>()

const queries = {
  All: {},
  Open: { done: false },
  Urgent: { done: false, priority: 1 },
  Done: { done: true },
}
</script>

<template>
  <dl class="figures">
    <div v-for="(query, label) in queries" :key="label">
      <dt>{{ label }}</dt>
      <FeathersCount v-slot="{ total, error }" service="tasks" :params="{ query }" :query-when>
        <dd>{{ error ? '?' : total }}</dd>
      </FeathersCount>
    </div>
  </dl>
</template>
