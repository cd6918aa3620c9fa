<script lang="ts">
import {
  FeathersCount,
  FeathersFind,
  FeathersFormWrapper,
  FeathersGet,
  FeathersInputWrapper,
  FeathersPagination,
} from 'feathers-pinia-kit'
import { defineComponent } from 'vue'
import { api } from './api.js'

export default defineComponent({
  components: {
    FeathersCount,
    FeathersFind,
    FeathersFormWrapper,
    FeathersGet,
    FeathersInputWrapper,
    FeathersPagination,
  },
  data: () => ({ tasks: api.service('tasks'), task: api.service('tasks').new() }),
})
</script>

<template>
  <FeathersFind v-slot="{ items }" :service="tasks">
    <!-- @vue-expect-error no such field -->
    <p v-text="items[0].titel" />
  </FeathersFind>
  <FeathersGet :id="1" service="tasks" />
  <FeathersCount service="tasks" />
  <FeathersFormWrapper v-slot="{ clone }" :item="task">{{ clone.title.trim() }}</FeathersFormWrapper>
  <FeathersInputWrapper :item="task" prop="title" />
  <FeathersPagination />
</template>
