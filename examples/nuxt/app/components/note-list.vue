<template>
  <FeathersFind
    v-slot="{ items, total, error }"
    service="notes"
    :params="{ query: { $sort: { id: -1 }, $limit: 10 } }"
  >
    <p v-if="error" role="alert">{{ error.message }}</p>
    <p v-else role="status">{{ total }} notes</p>
    <FeathersFormWrapper
      v-for="note in items"
      :key="note.__key"
      v-slot="{ clone, submit, isDirty }"
      :item="note"
    >
      <form @submit="submit">
        <h2>{{ note.text }}</h2>
        <input v-model="clone.text" aria-label="Text" />
        <button :disabled="!isDirty">Save</button>
      </form>
    </FeathersFormWrapper>
  </FeathersFind>
</template>
