import type { Edits } from '../support/edits.js'
import type { Order } from '../support/server/records.js'

export const orders: Order[] = [
  {
    id: 1,
    discount: 5,
    dueAt: '2030-03-10T00:00:00.000Z',
    userId: 1,
    lines: [
      { id: 'a', product: 'Tea', quantity: 2 },
      { id: 'b', product: 'Milk', quantity: 1 },
      { id: 'c', product: 'Rice', quantity: 4 },
    ],
  },
]

const changeLines =
  (change: (lines: Order['lines']) => Order['lines']): Edits[string] =>
  async (app) => {
    const { lines } = await app.service('orders').get(1)
    await app.service('orders').patch(1, { lines: change(lines) })
  }

export const orderEdits: Edits = {
  'Order more of the first line': changeLines((lines) =>
    lines.map((line, index) => (index ? line : { ...line, quantity: line.quantity + 1 })),
  ),
  'Add salt': changeLines((lines) => [...lines, { id: crypto.randomUUID(), product: 'Salt', quantity: 1 }]),
}
