/** Loading orders through a Model that fills in defaults and turns texts into Dates. */
import { deepStrictEqual } from 'node:assert'
import { reactive } from 'vue'
import { timed, usedHeap } from '../clock.js'
import { connect, LIBRARIES } from './clients.js'

const dateOf = (number) => new Date(Date.UTC(2028, 0, 1) + number * 60_000)

function ordersOf(count, lineCount) {
  const lineOf = (_, at) => ({ id: at, product: `Product ${at}`, quantity: 1, dueAt: dateOf(at) })
  const orderOf = (_, id) => ({
    id,
    title: `Order ${id}`,
    customerId: id % 100,
    createdAt: dateOf(id),
    ...(lineCount && { lines: Array.from({ length: lineCount }, lineOf) }),
  })
  return JSON.parse(JSON.stringify(Array.from({ length: count }, orderOf)))
}

const modelWith = (useDefaults) => (data) => {
  const order = useDefaults({ status: 'open', note: '', tags: [] }, data)
  order.createdAt = new Date(order.createdAt)
  for (const line of order.lines ?? []) line.dueAt = new Date(line.dueAt)
  return order
}

/** Gives the function that stores rows and gives their records. */
function loaderOf(subject) {
  if (subject !== 'vue')
    return connect(subject, { setupInstance: modelWith(LIBRARIES[subject].useInstanceDefaults) }).load
  const model = modelWith((defaults, data) => ({ ...defaults, ...data }))
  const byId = reactive(new Map())
  return (rows) => rows.map((row) => byId.set(row.id, model(row)).get(row.id))
}

export async function measure(subject, size, { lineCount }) {
  const [load, rows] = [loaderOf(subject), ordersOf(size, lineCount)]
  let orders
  await usedHeap()
  const time = await timed(async () => (orders = await load(rows)))

  deepStrictEqual(orders.length, size)
  for (const id of [0, size >> 1, size - 1]) {
    const { status, tags, createdAt, lines = [] } = orders[id]
    deepStrictEqual([status, tags.length, createdAt], ['open', 0, dateOf(id)])
    const dueDates = Array.from({ length: lineCount ?? 0 }, (_, at) => dateOf(at))
    deepStrictEqual(
      [...lines].map(({ dueAt }) => dueAt),
      dueDates,
    )
  }
  return { load: time }
}
