<script setup lang="ts">
import { FeathersGet } from 'feathers-pinia-kit'
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import SomeoneElse from '../support/someone-else.vue'
import OrderForm from './order-form.vue'
import source from './order-form.vue?raw'
import { orderEdits, orders } from './orders.js'

const tables = () => ({ orders })
</script>

<template>
  <DemoStory id="order-form" title="An order with lines" manual="forms#arrays" :source :tables>
    <template #default>
      <SomeoneElse :edits="orderEdits" />
      <DemoUser name="You">
        <FeathersGet :id="1" v-slot="{ item }" service="orders">
          <OrderForm v-if="item" :order="item" />
        </FeathersGet>
      </DemoUser>
    </template>

    <template #about>
      <p>
        Empty a product, then drag its line by the arrows, or remove the line above. The message follows it.
      </p>
      <p>
        Edit one line while someone else changes another. Lines with ids merge one by one, so both changes
        stay.
      </p>
    </template>
  </DemoStory>
</template>
