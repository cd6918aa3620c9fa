<template>
  <FeathersFind
    v-slot="{ items, canNext, next }"
    service="tasks"
    :params="{ query: { done: false, $sort: { due: 1 }, $limit: 20 } }"
  >
    <FeathersFormWrapper
      v-for="task in items"
      :key="task.__key"
      v-slot="{ clone, submit, isDirty, errors }"
      :item="task"
    >
      <form @submit="submit">
        <input v-model="clone.title" /> {{ errors.title }} <button :disabled="!isDirty">Save</button>
      </form>
      <!-- @vue-expect-error no such field -->
      <input v-model="clone.titel" />
      <!-- @vue-expect-error no such field -->
      <p v-text="errors.titel" />
    </FeathersFormWrapper>
    <button :disabled="!canNext" @click="next">Next</button>
    <!-- @vue-expect-error no such field -->
    <p v-text="items[0].titel" />
  </FeathersFind>

  <FeathersGet :id="1" v-slot="{ item }" service="users">
    <!-- @vue-expect-error it may be null -->
    <p v-text="item.email" />
    <FeathersInputWrapper v-slot="{ value }" :item="item" prop="email">{{
      value.trim()
    }}</FeathersInputWrapper>
  </FeathersGet>
  <FeathersCount v-slot="{ total }" service="tasks">{{ total.toFixed() }}</FeathersCount>
  <FeathersPagination v-slot="{ pageCount }">{{ pageCount.toFixed() }}</FeathersPagination>

  <!-- @vue-expect-error no such service -->
  <FeathersFind service="taks" />
  <!-- @vue-expect-error a source is needed -->
  <FeathersGet :id="1" />
</template>
