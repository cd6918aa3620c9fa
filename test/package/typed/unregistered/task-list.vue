<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper, FeathersInputWrapper } from 'feathers-pinia-kit'
import { tasks } from './api.js'
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks">
    <FeathersFormWrapper v-for="task in items" :key="task.id" v-slot="{ clone, errors }" :item="task">
      <input v-model="clone.title" :title="errors.title" /> {{ task.title.trim() }}
    </FeathersFormWrapper>
    <FeathersInputWrapper v-slot="{ value, update }" :item="items[0]" prop="done">
      <input type="checkbox" :checked="value" @change="update" />
    </FeathersInputWrapper>
  </FeathersFind>
  <FeathersFind v-slot="{ items, total }" :service="tasks">
    <p>{{ items[0].title.trim() }}</p>
    <!-- @vue-expect-error the total is a number -->
    <p v-text="total.trim()" />
  </FeathersFind>
</template>
