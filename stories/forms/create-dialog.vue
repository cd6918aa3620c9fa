<script setup lang="ts">
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
import { useTemplateRef } from 'vue'

const dialog = useTemplateRef('dialog-element')
</script>

<template>
  <div><button class="primary" @click="dialog?.showModal()">New task</button></div>

  <FeathersFind v-slot="{ items }" service="tasks" :query="{ $sort: { id: -1 }, $limit: 5 }">
    <ul class="rows" aria-label="Tasks">
      <li v-for="task in items" :key="task.__key">{{ task.title }}</li>
    </ul>
  </FeathersFind>

  <FeathersFormWrapper v-slot="form" service="tasks" @saved-new="dialog?.close()">
    <dialog ref="dialog-element" aria-label="New task" @close="form.reset">
      <form class="stack" @submit="form.submit">
        <h3>New task</h3>
        <label class="field">Title <input v-model="form.clone.title" /></label>
        <label class="field">Notes <textarea v-model="form.clone.notes" /></label>
        <p v-if="form.errorMessage" class="error" role="alert">{{ form.errorMessage }}</p>
        <div class="row end">
          <button type="button" @click="dialog?.close()">Cancel</button>
          <button class="primary">{{ form.isPending ? 'Creating…' : 'Create' }}</button>
        </div>
      </form>
    </dialog>
  </FeathersFormWrapper>
</template>
