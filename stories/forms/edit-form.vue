<script setup lang="ts">
import { FeathersFormWrapper, FeathersGet } from 'feathers-pinia-kit'

defineProps<{ eager: boolean; sendAll: boolean }>()
</script>

<template>
  <FeathersGet :id="1" v-slot="{ item: task }" service="tasks">
    <FeathersFormWrapper v-slot="form" :item="task" :eager :diff="sendAll ? false : undefined">
      <h3>{{ task?.title }}</h3>
      <form class="stack" @submit="form.submit">
        <label class="field">
          Title
          <input v-model="form.clone.title" />
        </label>
        <label class="field">
          Priority
          <input v-model="form.clone.priority" type="number" min="1" max="3" />
        </label>
        <label>
          <input v-model="form.clone.done" type="checkbox" />
          Done
        </label>

        <p v-if="form.isRemoved" class="notice" role="alert">Someone has removed this task.</p>
        <p v-if="form.errorMessage" class="error" role="alert">{{ form.errorMessage }}</p>
        <div class="row">
          <button class="primary" :disabled="!form.isDirty">{{ form.isPending ? 'Saving…' : 'Save' }}</button>
          <button type="button" :disabled="!form.isDirty" @click="form.reset">Reset</button>
          <code class="grow muted end">changes: {{ JSON.stringify(form.changes) }}</code>
        </div>
      </form>
    </FeathersFormWrapper>
  </FeathersGet>
</template>
