<script setup>
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
</script>

<template>
  <FeathersFind v-slot="{ items }" service="tasks">
    <FeathersFormWrapper
      v-for="task in items"
      :key="task.__key"
      v-slot="{ clone, submit, isDirty, isPending, conflicts }"
      :item="task"
    >
      <form @submit="submit">
        <label><input v-model="clone.done" type="checkbox" /> {{ task.title }}</label>
        <output
          >{{ Object.keys(conflicts).length }} conflicts,
          {{ isDirty || isPending ? 'unsaved' : 'saved' }}</output
        >
        <button>Save</button>
      </form>
    </FeathersFormWrapper>
  </FeathersFind>
</template>
