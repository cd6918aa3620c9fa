// `createTestApi` runs a Feathers app inside the test, so there is nothing to mock and no timer to guess at.
import { enableAutoUnmount, mount } from '@vue/test-utils'
import { createTestApi } from 'feathers-pinia-kit/testing'
import { afterEach, expect, it } from 'vitest'
import type { Order } from '../../shared/orders'
import { services, type OrderRecord } from '../services'
import { vuetify } from '../vuetify'
import OrderForm from './order-form.vue'

enableAutoUnmount(afterEach)

const supplier = { id: 1, name: 'Harbour Roastery', city: 'Hamburg' }
const beans: Order = {
  id: 1,
  title: 'Coffee beans',
  supplierId: 1,
  status: 'draft',
  dueOn: '2030-01-05',
  notes: '',
  lines: [{ id: crypto.randomUUID(), product: 'Espresso blend', quantity: 2, price: 18.5 }],
  total: 37,
}

async function openForm() {
  const test = createTestApi({ orders: [beans], suppliers: [supplier] }, { services })
  const order = (await test.api.service('orders').get(1)) as OrderRecord
  const form = mount(OrderForm, { props: { order }, global: { plugins: [...test.plugins, vuetify] } })
  await test.settle()

  async function type(name: string, text: string) {
    await form.get(`[name="${name}"]`).setValue(text)
    await test.settle()
  }
  async function save() {
    await form.get('form').trigger('submit')
    await test.settle()
  }
  const patches = () => test.calls.filter(({ method }) => method === 'patch').map(({ data }) => data)
  return { ...test, form, type, save, patches }
}

it('shows the supplier, and saves only what was changed', async () => {
  const { form, type, save, patches } = await openForm()
  expect(form.text()).toContain('Ships from Hamburg')

  await type('title', 'Decaf')
  await save()
  expect(patches()).toEqual([{ title: 'Decaf' }])
  expect(form.text()).toContain('All changes saved')
})

it('sends nothing while a line is wrong', async () => {
  const { form, type, save, patches } = await openForm()
  await type('lines.0.quantity', '0')
  await save()
  expect(form.text()).toContain('Order 1 or more')
  expect(patches()).toEqual([])
})

it("shows another user's change to the same field as a conflict", async () => {
  const { form, type, server, settle } = await openForm()
  await type('title', 'Decaf')
  await server.service('orders').patch(1, { title: 'Arabica' })
  await settle()
  expect(form.text()).toContain('They have Arabica and you have Decaf')
})
