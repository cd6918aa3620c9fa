import { describe, expect, it } from 'vitest'
import { computed, watch } from 'vue'
import { apiFor, idsOf, inScope, range } from '../apps/support.js'
import { memoryApp } from '../support/memory-app.js'

const day = (number: number) => new Date(Date.UTC(2028, 0, number))

const taskOf = (id: number) => ({
  id,
  orgId: 1,
  projectId: id,
  score: id * 10,
  due: day(id),
  tags: [`tag-${id}`],
  owner: { name: `user-${id}` },
  title: '',
})

/** A store whose filters count the records that they are tried on, by a getter that each list reads first. */
function setUp(size: number) {
  const work = { tests: 0, renders: 0 }
  const setupInstance = (task: object) =>
    Object.defineProperty(task, 'isCounted', { get: () => ++work.tests > 0 })
  const tasks = apiFor(memoryApp({ tasks: [] }).client, { setupInstance }).service('tasks')
  tasks.createInStore(range(size).map(taskOf))

  function open(filter: object) {
    const list = tasks.findInStore({ query: { isCounted: true, ...filter } })
    inScope(() =>
      watch(
        () => list.data,
        () => work.renders++,
        { flush: 'sync' },
      ),
    )
    return list
  }
  return { tasks, work, open }
}

const FILTERS: Record<string, (id: number) => object> = {
  'a value': (id) => ({ orgId: 1, projectId: id }),
  'an id': (id) => ({ id }),
  $in: (id) => ({ projectId: { $in: [id, -id] } }),
  'a range': (id) => ({ score: { $gte: id * 10, $lt: id * 10 + 5 } }),
  'a range of dates': (id) => ({ due: { $gte: day(id).toISOString(), $lte: day(id) } }),
  $or: (id) => ({ $or: [{ projectId: id }, { score: { $gt: -id - 1, $lt: -id } }] }),
  "an array's item": (id) => ({ tags: `tag-${id}` }),
  'a path': (id) => ({ 'owner.name': `user-${id}` }),
}

describe.each(Object.entries(FILTERS))('lists on the store by %s', (_, filterOf) => {
  function workBeside(listCount: number) {
    const { tasks, work, open } = setUp(600)
    const lists = range(listCount).map((id) => open(filterOf(id)))
    expect(lists.map((list) => idsOf(list.data))).toEqual(range(listCount).map((id) => [id]))
    const toOpen = work.tests
    work.tests = 0
    tasks.patchInStore(600, { title: 'Elsewhere', projectId: 700, score: 7000 })
    expect(work).toEqual({ tests: 0, renders: 0 })
    tasks.patchInStore(3, { ...taskOf(4), id: 3 })
    return { toOpen, ...work }
  }

  it('test only their own records, and a change costs the same beside 10 and 500', () => {
    const [few, many] = [workBeside(10), workBeside(500)]
    expect({ ...many, toOpen: 0 }).toEqual({ ...few, toOpen: 0 })
    // The counting getter is itself indexed once.
    expect(many.toOpen).toBeLessThanOrEqual(600 + 500 * 2)
  })
})

describe('lists that sleep through other changes', () => {
  it('follow an edit in place, a removal, and a load larger than the change log', () => {
    const { tasks, open } = setUp(5)
    const [first, second] = [open({ tags: 'tag-1' }), open({ tags: 'tag-2' })]
    tasks.store.getFromStore(1).tags.splice(0, 1, 'tag-2')
    expect([idsOf(first.data), idsOf(second.data)]).toEqual([[], [1, 2]])
    tasks.removeFromStore(2)
    expect(idsOf(second.data)).toEqual([1])
    tasks.createInStore(range(5000).map((id) => ({ id: id + 10, tags: ['tag-1'] })))
    expect([first.total, second.total]).toEqual([5000, 1])
  })

  it('never show a moving record in two lists, even to a synchronous watcher', () => {
    const { tasks, open } = setUp(2)
    const lists = [open({ projectId: 1 }), open({ projectId: 2 })]
    const seen: string[] = []
    inScope(() =>
      watch(
        () => lists.map((it) => it.total).join(),
        (it) => seen.push(it),
        { flush: 'sync' },
      ),
    )
    tasks.patchInStore(1, { projectId: 2 })
    expect(seen).toEqual(['0,2'])
  })

  it('stay right when no effect watches them, however many there are', () => {
    const { tasks } = setUp(600)
    const totals = range(600).map((projectId) =>
      computed(() => tasks.store.countInStore({ query: { projectId } })),
    )
    expect(totals.map((it) => it.value)).toEqual(range(600).map(() => 1))
    tasks.patchInStore(1, { projectId: 2 })
    expect(totals.slice(0, 3).map((it) => it.value)).toEqual([0, 2, 1])
  })

  it('lose a removed record whose Date was set in place', () => {
    const { tasks, open } = setUp(3)
    const list = open({ due: { $lte: day(1) } })
    list.data[0].due.setFullYear(2040)
    tasks.removeFromStore(1)
    expect(list.data).toEqual([])
  })

  it('agree with a scan on values of every form', () => {
    const values = [
      0,
      1,
      '1',
      true,
      false,
      'true',
      2.5,
      '2.5',
      10n,
      null,
      undefined,
      '',
      'a',
      NaN,
      Infinity,
      [],
      [1, 20],
      { a: 1 },
      day(1),
      day(1).toISOString(),
      '2028-01-02',
      +day(1),
    ]
    const conditions = values.flatMap((value) =>
      value === undefined
        ? []
        : [{ $eq: value }, { $in: [value, 'a'] }, { $gt: value }, { $gte: value, $lte: 10 }],
    )
    const { tasks, open } = setUp(0)
    tasks.createInStore(values.map((value, id) => ({ id, value })))
    // No index serves `$nor`.
    const pairs = conditions.map((value) => [open({ value }), open({ $nor: [{ $nor: [{ value }] }] })])
    for (const step of range(4)) {
      for (const [indexed, scanned] of pairs) expect(idsOf(indexed.data)).toEqual(idsOf(scanned.data))
      for (const id of values.keys())
        tasks.patchInStore(id, { value: values[(id + step * 5) % values.length] })
    }
  })
})
