<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import BidStream from './bid-stream.vue'
import ManyRecords from './many-records.vue'
import source from './many-records.vue?raw'

const initState = () => ({ eventsPerSecond: 1000 })
</script>

<template>
  <DemoStory id="many-records" title="100,000 records" manual="performance" :source :init-state>
    <template #default="{ state }">
      <DemoUser v-slot="{ link }" name="An auction" :options="{ debounceEventsTime: 0 }" bare>
        <BidStream v-slot="{ rooms }" :link :events-per-second="state.eventsPerSecond">
          <ManyRecords :rooms />
        </BidStream>
      </DemoUser>
    </template>

    <template #about>
      <p>
        The store holds 100,000 lots, made in your browser. Bids arrive on the socket as
        <code>patched</code>
        events, and four local lists show the highest.
      </p>
      <p>
        The time per event runs from its arrival until Vue has updated the DOM. The events of one frame share
        that update, so the figure falls as the rate rises.
      </p>
    </template>
    <template #controls="{ state }">
      <HstSlider
        v-model="state.eventsPerSecond"
        :title="`Events a second: ${state.eventsPerSecond}`"
        :min="100"
        :max="20000"
        :step="100"
      />
    </template>
  </DemoStory>
</template>
