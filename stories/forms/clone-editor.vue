<script setup lang="ts">
import { useClones, type RecordOf } from 'feathers-pinia-kit'
import { ref } from 'vue'

const props = defineProps<{ task: RecordOf<'tasks'>; deep: boolean }>()

// With `deep`, changes to the record flow into the fields that have not been edited.
const { task: clone } = useClones(props, { deep: props.deep })
const error = ref<Error>()

function save() {
  error.value = undefined
  clone.value.save().catch((reason) => (error.value = reason))
}
</script>

<template>
  <form class="stack" @submit.prevent="save">
    <label class="field">Title <input v-model="clone.title" /></label>
    <dl class="card">
      <dt>The clone</dt>
      <dd>{{ clone.title }}, priority {{ clone.priority }}</dd>
      <dt>The store</dt>
      <dd>{{ task.title }}, priority {{ task.priority }}</dd>
    </dl>
    <div class="row">
      <button class="primary">{{ clone.isSavePending ? 'Saving…' : 'Save' }}</button>
      <button type="button" @click="clone.commit()">Commit</button>
      <button type="button" @click="clone.reset()">Reset</button>
      <p v-if="error" class="error" role="alert">{{ error.message }}</p>
    </div>
  </form>
</template>
