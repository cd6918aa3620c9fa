import dayjs from 'dayjs'
import { Decimal } from 'decimal.js'
import { syncWithStorage } from 'feathers-pinia-kit'
import { Temporal } from 'temporal-polyfill'
import { describe, expect, it } from 'vitest'
import { computed } from 'vue'
import { refuseUnsendable } from '../../src/support/sendable.js'
import { apiFor, captureWarnings, memoryStorage } from '../apps/support.js'
import { openForm, setUp } from '../forms/support.js'
import { memoryApp } from '../support/memory-app.js'

class Money {
  #cents: number
  currency = 'EUR'
  constructor(cents: number | { cents: number }) {
    this.#cents = typeof cents === 'number' ? cents : cents.cents
  }
  get cents() {
    return this.#cents
  }
  toJSON() {
    return { cents: this.#cents, currency: this.currency }
  }
}

class Secret {
  #text: string
  constructor(text: string) {
    this.#text = text
  }
  reveal() {
    return this.#text
  }
}

/** Stores rows, and gives the service of a second visit. */
async function afterReload(rows: object[], services = {}) {
  const storage = memoryStorage()
  function visit() {
    const tasks = apiFor(memoryApp({ tasks: [] }).client, { services }).service('tasks')
    return { tasks, syncing: syncWithStorage(tasks.store, ['itemsById'], storage) }
  }
  const first = visit()
  for (const row of rows) first.tasks.createInStore(row)
  await first.syncing.flush()
  return { tasks: visit().tasks, stored: JSON.parse(storage.getItem('service:tasks')!) }
}

describe('value classes', () => {
  const classes: [string, (value: any) => any, unknown, unknown][] = [
    ['private fields', (value) => new Money(value), 100, 250],
    ['Decimal', (value) => new Decimal(value), '9.5', '10'],
    ['dayjs', (value) => dayjs(value), '2028-06-20T10:00:00Z', '2028-06-21T10:00:00Z'],
    ['Temporal', (value) => Temporal.PlainDate.from(value), '2028-06-20', '2028-06-21'],
  ]
  const asJson = (value: unknown) => JSON.parse(JSON.stringify(value))

  it.each(classes)('%s are compared by value in a form, and sent', async (_, make, first, second) => {
    const { tasks, writes } = await setUp()
    const form = openForm(tasks.patchInStore(1, { deep: { value: make(first) } }))
    form.clone.deep.value = make(first)
    expect(form.isDirty).toBe(false)
    form.clone.deep = { value: make(second) }
    expect([form.isDirty, form.clone.deep.value.toJSON()]).toEqual([true, make(second).toJSON()])
    await form.save()
    expect(writes()).toEqual([['patch', { deep: { value: asJson(make(second)) } }]])
  })

  it.each(classes)('%s come back from storage through setupInstance', async (_, make, first) => {
    const setupInstance = (task: any) => Object.assign(task, { value: make(task.value) })
    const { tasks } = await afterReload([{ id: 1, value: first }], { tasks: { setupInstance } })
    expect(tasks.getFromStore(1).value.value.toJSON()).toEqual(make(first).toJSON())
  })

  it('keeps private fields that only a method shows', async () => {
    const { tasks } = await setUp()
    const task = tasks.patchInStore(1, { keys: [new Secret('a')] })
    const form = openForm(task)
    expect([task.keys[0].reveal(), form.clone.keys[0].reveal(), form.isDirty]).toEqual(['a', 'a', false])
    form.clone.keys.push(new Secret('b'))
    expect([form.clone.keys[1].reveal(), form.isDirty]).toEqual(['b', true])
  })
})

describe('BigInts', () => {
  it('survive storage, in a file that the first release can read', async () => {
    const row = { id: 1, big: 2n ** 70n, list: [{ $date: -1n }, '5'] }
    const { tasks, stored } = await afterReload([row])
    expect(tasks.store.items).toEqual([row])
    expect(stored).toMatchObject({ version: 1, state: { itemsById: { 1: { big: String(row.big) } } } })
  })
})

describe.each(['__v_skip', '__v_isRef', '__v_raw', '__v_isReactive', '__v_isReadonly', '__v_isShallow'])(
  'a key named %s',
  (key) => {
    const meta = { [key]: true, value: 1, list: [{ [key]: true, value: 2 }] }

    it('leaves a record and its form reactive, and is sent back', async () => {
      const { tasks, onServer, editRemotely, writes } = await setUp()
      await onServer.create({ id: 3, title: 'Old', [key]: true, meta })
      const task = await tasks.get(3)
      const form = openForm(task)
      const shown = computed(() => [task.title, task.meta.value, form.clone.meta.value, form.isDirty])
      expect(shown.value).toEqual(['Old', 1, 1, false])

      await editRemotely({ title: 'New', meta: { ...meta, value: 5 } }, 3)
      expect(shown.value).toEqual(['New', 5, 5, false])

      form.clone.meta.list[0].value = 6
      expect(form.isDirty).toBe(true)
      await form.save({ diff: false })
      const sent = {
        id: 3,
        title: 'New',
        [key]: true,
        meta: { ...meta, value: 5, list: [{ [key]: true, value: 6 }] },
      }
      expect(writes()).toEqual([['patch', sent]])
    })

    it('survives storage', async () => {
      const { tasks } = await afterReload([{ id: 1, meta }])
      const { meta: restored } = tasks.store.items[0]
      expect([restored.value, restored.list[0].value]).toEqual([1, 2])
      expect(Object.getOwnPropertyDescriptor(restored, key)?.value).toBe(true)
      if (key !== '__v_isRef') expect(restored[key]).toBe(true)
    })
  },
)

/** A walk asks each node for its tag, which counts the steps. Copies keep the class, and so count too. */
let steps = 0
class Node {
  [field: string]: unknown
  constructor(fields: object) {
    Object.assign(this, fields)
  }
  get [Symbol.toStringTag]() {
    steps++
    return 'Object'
  }
}

function chain(length: number, link: (next: object) => object, name = 'end') {
  let node = new Node({ name })
  for (let level = 1; level < length; level++) node = new Node(link(node))
  return node
}

function clique(size: number, name = 'node') {
  const nodes = Array.from({ length: size }, () => new Node({ name }))
  for (const node of nodes) nodes.forEach((other, at) => (node[`to${at}`] = other))
  return nodes[0]
}

describe('tangled data', () => {
  it.each([
    { shape: 'objects that all refer to each other', size: 400, make: (name: string) => clique(20, name) },
    {
      shape: 'shared objects',
      size: 160,
      make: (name: string) => chain(80, (next) => ({ a: next, b: next }), name),
    },
    {
      shape: '10,000 levels',
      size: 10_000,
      make: (name: string) => chain(10_000, (next) => ({ next }), name),
    },
  ])('opens, compares and merges $shape in steps in line with their size', async ({ size, make }) => {
    const { tasks } = await setUp({ services: { tasks: { setupInstance: (task: any) => task } } })
    steps = 0
    const form = openForm(tasks.patchInStore(1, { graph: make('base') }))
    expect(form.isDirty).toBe(false)
    form.clone.graph = make('mine')
    tasks.patchInStore(1, { graph: make('theirs') })
    expect(Object.keys(form.conflicts)).toEqual(['graph'])
    expect(steps).toBeGreaterThan(size)
    expect(steps).toBeLessThan(size * 200 + 200_000)
  })

  it('opens a record whose many fields lead to the same objects, and walks those once', async () => {
    const { tasks } = await setUp()
    function stepsToEdit(size: number) {
      steps = 0
      const form = openForm(tasks.createInStore({ ...clique(size), id: size }))
      form.clone.name = 'New'
      expect(form.changes).toEqual({ name: 'New' })
      return steps
    }
    // Four times the objects have sixteen times the references.
    expect(stepsToEdit(80) / stepsToEdit(20)).toBeLessThan(20)
  })

  it('gives each place its own copy of an object that a plain record shares', async () => {
    const { tasks } = await setUp()
    const options = { size: 'M' }
    const clone = tasks.patchInStore(1, { lines: Array.from({ length: 3000 }, () => ({ options })) }).clone()
    clone.lines[2999].options.size = 'L'
    expect(clone.lines[2998].options.size).toBe('M')
  })

  it('is left out of storage, which keeps the other records', async () => {
    const warnings = captureWarnings()
    const graphs = [
      clique(20),
      chain(10_000, (next) => ({ next })),
      chain(80, (next) => ({ a: next, b: next })),
    ]
    const { tasks } = await afterReload([{ id: 1 }, ...graphs.map((graph, at) => ({ id: at + 2, graph }))])
    expect(tasks.store.items).toEqual([{ id: 1 }])
    expect(warnings[0]).toContain('"itemsById.2" is cyclic or nested too deeply')
  })

  it('is refused with its path, from the 101st level on', () => {
    const nested = (levels: number) => ({ tree: chain(levels, (next) => ({ a: next, b: next })) })
    expect(() => refuseUnsendable({ graph: clique(20) })).toThrow('"graph.to0" is cyclic')
    expect(() => refuseUnsendable(nested(100))).not.toThrow()
    for (const levels of [101, 10_000])
      expect(() => refuseUnsendable(nested(levels))).toThrow(/"tree\.a.*deeper than 100/)
  })
})
