import { randomUUID } from 'node:crypto'
import type { OrderData, Status } from '../shared/orders'
import { demoAccount } from '../shared/users'
import type { App } from './declarations'

/** Made-up suppliers of a chain of cafés, with the price of each product. */
const catalogue = [
  {
    supplier: { name: 'Harbour Roastery', city: 'Hamburg' },
    goods: 'Coffee beans',
    prices: { 'Espresso blend, 1 kg': 18.5, '100% arabica, 1 kg': 24, 'Decaf, 500 g': 11.9 },
  },
  {
    supplier: { name: 'Polder Dairy', city: 'Gouda' },
    goods: 'Milk and butter',
    prices: { 'Whole milk, 10 l': 12.4, 'Oat drink, 6 l': 10.8, 'Butter, 1 kg': 9.25 },
  },
  {
    supplier: { name: 'Riverside Ceramics', city: 'Porto' },
    goods: 'Cups and plates',
    prices: { 'Espresso cup': 3.2, 'Latte mug': 4.75, 'Cake plate': 5.1 },
  },
  {
    supplier: { name: 'Old Mill Bakery', city: 'Lyon' },
    goods: 'Pastries',
    prices: { 'Croissants, box of 24': 19.2, 'Brioche loaf': 4.6, 'Almond tart': 14 },
  },
  {
    supplier: { name: 'Birch Paper Goods', city: 'Tampere' },
    goods: 'Takeaway packaging',
    prices: { 'Paper cups, 500': 32, 'Lids, 500': 17.5, 'Napkins, 1,000': 8.9 },
  },
  {
    supplier: { name: 'Hillside Tea House', city: 'Trieste' },
    goods: 'Loose tea',
    prices: { 'Assam, 500 g': 16, 'Sencha, 250 g': 13.5, 'Peppermint, 250 g': 7.8 },
  },
]

const cafes = [
  'Old Town',
  'the station',
  'the campus',
  'the airport',
  'the museum',
  'Market Square',
  'the pier',
]

const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10)

function statusFor(daysLeft: number, index: number): Status {
  if (daysLeft < 0) return 'delivered'
  return index % 3 === 0 ? 'draft' : 'ordered'
}

function sampleOrder(index: number, supplierIds: number[]): OrderData {
  const { goods, prices } = catalogue[index % catalogue.length]
  const daysLeft = index - 34 + (index % 4) * 3
  const products = Object.entries(prices).slice(0, 2 + (index % 2))
  return {
    title: `${goods} for ${cafes[index % cafes.length]}`,
    supplierId: supplierIds[index % catalogue.length],
    status: statusFor(daysLeft, index),
    dueOn: inDays(daysLeft),
    notes: '',
    lines: products.map(([product, price], line) => {
      const quantity = 4 + ((index * 7 + line * 5) % 30)
      return { id: randomUUID(), product, price, quantity }
    }),
  }
}

/** No screen edits the suppliers and every order needs one, so a build gets them too. */
export async function addSuppliers(app: App) {
  if (await app.get('database')('suppliers').first('id')) return
  for (const { supplier } of catalogue) await app.service('suppliers').create(supplier)
}

/** Gives a database with no users its accounts and orders, through the services and their hooks. */
export async function addSampleData(app: App) {
  const database = app.get('database')
  if (await database('users').first('id')) return

  await app.service('users').create(demoAccount)
  await app.service('users').create({ ...demoAccount, email: 'warehouse@example.com' })

  const supplierIds = await database('suppliers').orderBy('id').pluck('id')
  for (let index = 0; index < catalogue.length * cafes.length; index++) {
    await app.service('orders').create(sampleOrder(index, supplierIds))
  }
}
