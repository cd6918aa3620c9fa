<script setup lang="ts">
import { FeathersInputWrapper } from 'feathers-pinia-kit'
import { rooms, topics, type Meeting } from './meeting.js'
import { useMeetingForm } from './page.js'

const props = defineProps<{ item: Meeting }>()
const { clone, field, message, errors, submit, isDirty } = useMeetingForm(() => props.item)
</script>

<template>
  <form v-if="clone" @submit="submit">
    <label>Title <input v-model="clone.title" v-bind="field('title')" /></label>
    <p v-if="errors.title" v-bind="message('title')">{{ errors.title }}</p>
    <label>Notes <textarea v-model="clone.notes" v-bind="field('notes')" /></label>
    <label>Seats <input v-model="clone.seats" v-bind="field('seats')" type="number" step="any" /></label>
    <p v-if="errors.seats" v-bind="message('seats')">{{ errors.seats }}</p>
    <label><input v-model="clone.isPublic" v-bind="field('isPublic')" type="checkbox" /> Public</label>
    <label
      ><input v-model="clone.isOnline" v-bind="field('isOnline')" type="radio" :value="true" /> Online</label
    >
    <label
      ><input v-model="clone.isOnline" v-bind="field('isOnline')" type="radio" :value="false" /> In
      person</label
    >
    <select v-model="clone.roomId" v-bind="field('roomId')" aria-label="Room">
      <option v-for="{ id, name } in rooms" :key="name" :value="id">{{ name }}</option>
    </select>
    <select v-model="clone.topics" v-bind="field('topics')" aria-label="Topics" multiple>
      <option v-for="topic in topics" :key="topic">{{ topic }}</option>
    </select>
    <label>Day <input v-model="clone.day" v-bind="field('day')" type="date" /></label>
    <label>Start <input v-model="clone.startsAt" v-bind="field('startsAt')" type="datetime-local" /></label>
    <input v-model.lazy="clone.title" aria-label="Lazy" />
    <button>Save</button>
    <p data-state>{{ isDirty ? 'Edited' : 'Clean' }}</p>
  </form>

  <FeathersInputWrapper v-slot="{ update }" :item prop="agenda">
    <input type="file" aria-label="Agenda" @change="update" />
  </FeathersInputWrapper>
  <FeathersInputWrapper v-slot="{ value, update }" :item prop="title">
    <input :value aria-label="Inline text" @input="update" />
  </FeathersInputWrapper>
  <FeathersInputWrapper v-slot="{ value, update }" :item prop="seats">
    <input :value aria-label="Inline number" type="number" step="any" @input="update" />
  </FeathersInputWrapper>
  <FeathersInputWrapper v-slot="{ value, update }" :item prop="isOnline">
    <input aria-label="Inline radio" type="radio" :value="false" :checked="!value" @change="update" />
  </FeathersInputWrapper>
  <FeathersInputWrapper v-slot="{ value, update }" :item prop="roomId">
    <select aria-label="Inline select" @change="update">
      <option v-for="{ id, name } in rooms" :key="name" :value="id" :selected="id === value">
        {{ name }}
      </option>
    </select>
  </FeathersInputWrapper>
</template>
