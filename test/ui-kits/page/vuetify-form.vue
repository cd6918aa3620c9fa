<script setup lang="ts">
import { VBtn } from 'vuetify/components/VBtn'
import { VCheckbox } from 'vuetify/components/VCheckbox'
import { VDateInput } from 'vuetify/components/VDateInput'
import { VFileInput } from 'vuetify/components/VFileInput'
import { VNumberInput } from 'vuetify/components/VNumberInput'
import { VRadio } from 'vuetify/components/VRadio'
import { VRadioGroup } from 'vuetify/components/VRadioGroup'
import { VSelect } from 'vuetify/components/VSelect'
import { VTextarea } from 'vuetify/components/VTextarea'
import { VTextField } from 'vuetify/components/VTextField'
import { rooms, topics, type Meeting } from '../../browser/inputs/meeting.js'
import { useMeetingForm } from '../../browser/inputs/page.js'

const props = defineProps<{ item: Meeting }>()
const { clone, field, message, errors, submit, isDirty } = useMeetingForm(() => props.item)
</script>

<template>
  <form v-if="clone" @submit="submit">
    <VTextField v-model="clone.title" v-bind="field('title')" label="Title" />
    <p v-if="errors.title" v-bind="message('title')">{{ errors.title }}</p>
    <VTextarea v-model="clone.notes" v-bind="field('notes')" label="Notes" rows="1" />
    <VNumberInput
      v-model="clone.seats"
      v-bind="field('seats')"
      label="Seats"
      :precision="null"
      :error-messages="errors.seats"
    />
    <VCheckbox v-model="clone.isPublic" v-bind="field('isPublic')" label="Public" />
    <VRadioGroup v-model="clone.isOnline" v-bind="field('isOnline')" inline>
      <VRadio label="Online" :value="true" />
      <VRadio label="In person" :value="false" />
    </VRadioGroup>
    <VSelect
      v-model="clone.roomId"
      v-bind="field('roomId')"
      label="Room"
      class="room"
      :items="rooms"
      item-title="name"
      item-value="id"
    />
    <VSelect
      v-model="clone.topics"
      v-bind="field('topics')"
      label="Topics"
      class="topics"
      :items="topics"
      multiple
    />
    <!-- By default it sets the field to midnight whenever it is left. -->
    <VDateInput v-model="clone.day" v-bind="field('day')" label="Day" :update-on="['enter']" />
    <VTextField v-model="clone.startsAt" v-bind="field('startsAt')" label="Start" type="datetime-local" />
    <VFileInput v-model="clone.agenda" v-bind="field('agenda')" label="Agenda" />
    <VBtn type="submit">Save</VBtn>
    <p data-state>{{ isDirty ? 'Edited' : 'Clean' }}</p>
  </form>
</template>
