<script setup lang="ts">
import { FeathersFind, useForm } from 'feathers-pinia-kit'
import { nextTick, ref } from 'vue'
import { z } from 'zod'
import type { Order } from '../support/server/records.js'

const props = defineProps<{ order: Order }>()

const schema = z.object({
  discount: z.number().min(0, 'Use 0 to 50.').max(50, 'Use 0 to 50.').nullable(),
  dueAt: z.iso.datetime('Choose a day.'),
  userId: z.number(),
  lines: z
    .array(
      z.object({
        product: z.string().min(1, 'Name the product.'),
        quantity: z.int('Enter a whole number.').min(1, 'Order one or more.'),
      }),
    )
    .min(1, 'Add a line.'),
})
const { clone, field, message, keyOf, errors, error, submit, reset, isDirty } = useForm(() => props.order, {
  schema,
  validateOn: 'blur',
})

const addLine = () => clone.value!.lines.push({ id: crypto.randomUUID(), product: '', quantity: 1 })

const dragged = ref<number>()
function move(from: number, to: number) {
  const { lines } = clone.value!
  if (to in lines) lines.splice(to, 0, ...lines.splice(from, 1))
}

async function moveByKey({ target }: KeyboardEvent, from: number, to: number) {
  move(from, to)
  // An element loses the focus when it is moved.
  await nextTick()
  if (target instanceof HTMLElement) target.focus()
}
</script>

<template>
  <form v-if="clone" class="stack" novalidate @submit="submit">
    <div class="columns">
      <FeathersFind v-slot="{ items }" service="users" :query="{ $sort: { name: 1 } }">
        <label class="field">
          Customer
          <select v-model="clone.userId" v-bind="field('userId')">
            <option v-for="user in items" :key="user.id" :value="user.id">{{ user.name }}</option>
          </select>
        </label>
      </FeathersFind>
      <div class="field">
        <label class="field">Due <input v-model="clone.dueAt" v-bind="field('dueAt')" type="date" /></label>
        <p v-bind="message('dueAt')" class="error reserved">{{ errors.dueAt }}</p>
      </div>
      <div class="field">
        <label class="field">
          Discount in % <input v-model="clone.discount" v-bind="field('discount')" type="number" />
        </label>
        <p v-bind="message('discount')" class="error reserved">{{ errors.discount }}</p>
      </div>
    </div>

    <ol aria-label="Lines">
      <li
        v-for="(line, i) in clone.lines"
        :key="keyOf(line)"
        @dragenter.prevent
        @dragover.prevent
        @drop.prevent="move(dragged ?? i, i)"
      >
        <div class="row">
          <button
            type="button"
            class="quiet"
            draggable="true"
            aria-label="Move with the up and down arrows"
            @dragstart="dragged = i"
            @dragend="dragged = undefined"
            @keydown.up.prevent="moveByKey($event, i, i - 1)"
            @keydown.down.prevent="moveByKey($event, i, i + 1)"
          >
            ↕
          </button>
          <input
            v-model="line.product"
            v-bind="field(`lines.${i}.product`)"
            class="grow"
            aria-label="Product"
          />
          <input
            v-model="line.quantity"
            v-bind="field(`lines.${i}.quantity`)"
            type="number"
            aria-label="Quantity"
          />
          <button type="button" class="quiet" @click="clone.lines.splice(i, 1)">Remove</button>
        </div>
        <p class="error reserved">
          <span v-bind="message(`lines.${i}.product`)">{{ errors[`lines.${i}.product`] }}</span>
          {{ ' ' }}
          <span v-bind="message(`lines.${i}.quantity`)">{{ errors[`lines.${i}.quantity`] }}</span>
        </p>
      </li>
    </ol>

    <div class="row">
      <button type="button" v-bind="field('lines')" @click="addLine">Add a line</button>
      <span class="grow end muted" role="status">{{ isDirty ? 'Edited' : 'No changes' }}</span>
      <button type="button" @click="reset">Reset</button>
      <button class="primary">Save</button>
      <p v-if="errors.lines" v-bind="message('lines')" class="error">{{ errors.lines }}</p>
      <p v-if="error && error.name !== 'BadRequest'" class="error" role="alert">{{ error.message }}</p>
    </div>
  </form>
</template>
