<script setup lang="ts">
import Checkbox from 'primevue/checkbox'
import DatePicker from 'primevue/datepicker'
import InputNumber from 'primevue/inputnumber'
import InputText from 'primevue/inputtext'
import MultiSelect from 'primevue/multiselect'
import RadioButton from 'primevue/radiobutton'
import PrimeSelect from 'primevue/select'
import PrimeTextarea from 'primevue/textarea'
import { rooms, topics, type Meeting } from '../../browser/inputs/meeting.js'
import { useMeetingForm } from '../../browser/inputs/page.js'

const props = defineProps<{ item: Meeting }>()
const { clone, field, message, errors, submit, isDirty } = useMeetingForm(() => props.item)
</script>

<template>
  <form v-if="clone" @submit="submit">
    <label>Title <InputText v-model="clone.title" v-bind="field('title')" /></label>
    <p v-if="errors.title" v-bind="message('title')">{{ errors.title }}</p>
    <PrimeTextarea v-model="clone.notes" v-bind="field('notes')" aria-label="Notes" />
    <InputNumber v-model="clone.seats" v-bind="field('seats')" aria-label="Seats" :max-fraction-digits="2" />
    <p v-if="errors.seats" v-bind="message('seats')">{{ errors.seats }}</p>
    <Checkbox v-model="clone.isPublic" v-bind="field('isPublic')" aria-label="Public" binary />
    <RadioButton v-model="clone.isOnline" v-bind="field('isOnline')" aria-label="Online" :value="true" />
    <RadioButton v-model="clone.isOnline" v-bind="field('isOnline')" aria-label="In person" :value="false" />
    <PrimeSelect
      v-model="clone.roomId"
      v-bind="field('roomId')"
      class="room"
      :options="rooms"
      option-label="name"
      option-value="id"
    />
    <MultiSelect v-model="clone.topics" v-bind="field('topics')" class="topics" :options="topics" />
    <InputText v-model="clone.day" v-bind="field('day')" aria-label="Day" type="date" />
    <!-- @vue-expect-error The picker takes ISO text too, though its types allow only a Date. -->
    <DatePicker v-model="clone.startsAt" v-bind="field('startsAt')" aria-label="Start" show-time />
    <button>Save</button>
    <p data-state>{{ isDirty ? 'Edited' : 'Clean' }}</p>
  </form>
</template>
