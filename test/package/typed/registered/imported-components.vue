<script setup lang="ts">
import {
  FeathersCount,
  FeathersFind,
  FeathersFormWrapper,
  FeathersGet,
  FeathersInputWrapper,
  FeathersPagination,
  type ServiceInstance,
} from 'feathers-pinia-kit'
import { h, ref } from 'vue'
import { api, type Task, type TaskQuery } from './api.js'
import { LocalTask } from './model-functions.js'
import { Todo, useTodos } from './options-stores.js'

const props = defineProps<{ task: ServiceInstance<Task>; query: TaskQuery }>()
const tasks = api.service('tasks')
const todos = useTodos()
const page = ref(1)
const pagination = ref({ $limit: 5, $skip: 0 })
const selected = ref<ServiceInstance<Task>>()
const Rendered = () => h(FeathersFind, { service: 'tasks' }, { default: () => [] })
const text = (value: string) => value
</script>

<template>
  <FeathersFind
    v-model:page="page"
    :service="tasks"
    :query="props.query"
    debounce="200"
    @loaded="({ data }) => text(data[0].title)"
    @error="(error) => text(error.message)"
  >
    <template #default="{ items, latestQuery, loadMore, find }">
      <button @click="selected = items[0]">{{ text(items[0].title) }}</button>
      <button @click="loadMore">More</button>
      <button @click="find">Refresh</button>
      <FeathersPagination v-slot="{ pages, toPage, prev }" v-model="pagination" :latest-query="latestQuery">
        <button @click="prev">Back</button>
        <button v-for="number in pages" :key="number" @click="toPage(number)">{{ number }}</button>
      </FeathersPagination>
    </template>
    <template #pending>Loading</template>
    <template #error="{ error }">{{ text(error.message) }}</template>
    <template #empty>None</template>
  </FeathersFind>

  <FeathersFind v-slot="{ items }" :service="todos" local>
    <p>{{ text(items[0].shout) }}</p>
    <!-- @vue-expect-error no such field -->
    <p v-text="items[0].titel" />
  </FeathersFind>
  <FeathersFind v-slot="{ items }" :service="LocalTask">
    <p>{{ text(items[0].label) }}</p>
    <!-- @vue-expect-error no such field -->
    <p v-text="items[0].titel" />
  </FeathersFind>
  <FeathersGet :id="1" v-slot="{ item, get }" :service="Todo" once @loaded="(todo) => text(todo.shout)">
    <button @click="get">Refresh</button>
    <!-- @vue-expect-error no such field -->
    <p v-text="item?.titel" />
  </FeathersGet>
  <FeathersCount :service="tasks" :params="{ query }" />

  <FeathersFormWrapper
    v-slot="{ clone, save, reset, remove, conflicts, resolve }"
    :item="selected"
    :diff="['title']"
    :autosave="500"
    @saved-new="(saved) => text(saved.title)"
  >
    <input v-model="clone.title" />
    <button @click="save">Save</button>
    <button @click="reset">Reset</button>
    <button @click="remove">Remove</button>
    <button v-for="(conflict, path) in conflicts" :key="path" @click="resolve(path, 'theirs')">
      {{ conflict.theirs }}
    </button>
  </FeathersFormWrapper>
  <FeathersFormWrapper v-slot="{ clone }" service="tasks">
    <input v-model="clone.title" />
    <!-- @vue-expect-error no such field -->
    <input v-model="clone.titel" />
  </FeathersFormWrapper>

  <FeathersInputWrapper v-slot="{ value, update, current, handler }" :item="task" prop="done">
    <input type="checkbox" :checked="value" @change="update" />
    <button @click="handler($event, ({ clone }) => clone.save())">{{ text(current.title) }}</button>
    <!-- @vue-expect-error the field is a boolean -->
    <button @click="update('yes')">Yes</button>
  </FeathersInputWrapper>
  <FeathersInputWrapper :item="task" prop="place.city" />
  <!-- @vue-expect-error no such field -->
  <FeathersInputWrapper :item="task" prop="titel" />
  <!-- @vue-expect-error no such mode -->
  <FeathersFind service="tasks" realtime="always" />
  <Rendered />
</template>
