import { describe, expect, test } from 'vitest'
import { watchEffect } from 'vue'
import { loadedTasks, pass, titlesOf } from './set-up.js'

describe.each([
  { method: 'find', call: (tasks: any) => tasks.find() },
  { method: 'get', call: (tasks: any) => tasks.get(1) },
  { method: 'patch', call: (tasks: any) => tasks.patch(1, { title: 'Mine' }) },
])('the late answer to a $method', ({ method, call }) => {
  /** What the record shows from the moment that `meanwhile` has run. */
  async function titlesAfter(meanwhile: (others: any) => unknown) {
    const { tasks, others, stored, holdAnswer, inScope } = await loadedTasks()
    const gate = holdAnswer(method)
    const request = call(tasks)
    await gate.reached
    await meanwhile(others)
    await pass(20)
    const titles = new Set()
    inScope(() => watchEffect(() => titles.add(stored(1)?.title), { flush: 'sync' }))
    gate.release()
    await request
    await pass(2000)
    return [...titles]
  }

  test('does not undo a newer event', async () => {
    expect(await titlesAfter((others) => others.patch(1, { title: 'Newer' }))).toEqual(['Newer'])
  })

  test('does not undo the last of many newer events', async () => {
    const flood = async (others: any) => {
      for (let count = 1; count <= 50; count++) await others.patch(1, { title: `Take ${count}` })
    }
    expect(await titlesAfter(flood)).toEqual(['Take 50'])
  })

  test('does not revive a removed record', async () => {
    expect(await titlesAfter((others) => others.remove(1))).toEqual([undefined])
  })
})

test('a late read undoes neither a newer write nor a newer read, even with no events', async () => {
  const { tasks, others, stored, holdAnswer } = await loadedTasks({ enableEvents: false })
  const gate = holdAnswer('find')
  const late = tasks.find()
  await gate.reached
  await tasks.patch(1, { title: 'Written' })
  await others.patch(2, { title: 'Read' })
  await tasks.get(2)
  gate.release()
  await late
  expect([stored(1).title, stored(2).title]).toEqual(['Written', 'Read'])
})

test('the late answer to a create does not revive the record', async () => {
  const { tasks, others, stored, holdAnswer, livePage } = await loadedTasks()
  const page = livePage()
  const gate = holdAnswer('create')
  const saved = tasks.new({ title: 'Brief' }).save()
  await gate.reached
  await others.remove(3)
  await pass(2000)
  gate.release()
  await saved
  await pass(0)
  expect([stored(3), tasks.store.temps, titlesOf(page)]).toEqual([null, [], ['Plan', 'Build']])
})

test('the server is asked where an answer and an event cannot be ordered', async () => {
  const { tasks, others, stored, holdAnswer, holdEvents, callsTo } = await loadedTasks()
  const events = holdEvents()
  const gate = holdAnswer('patch')
  const saved = tasks.patch(1, { title: 'Mine' })
  await gate.reached
  events.drop()
  await others.patch(1, { title: 'Theirs' })
  gate.release()
  await saved
  await pass(0)
  expect([stored(1).title, callsTo('get').length]).toEqual(['Theirs', 1])
})

describe.each([
  { kind: 'counters', older: 9, newer: 10 },
  { kind: 'counters as strings', older: '9', newer: '10' },
  { kind: 'big integers', older: '9007199254740992', newer: '9007199254740993' },
  { kind: 'timestamps', older: '2024-01-01T12:00:00+02:00', newer: '2024-01-01T11:00:00Z' },
  { kind: 'microseconds', older: '2024-01-01T10:00:00.000001Z', newer: '2024-01-01T10:00:00.000002Z' },
  {
    kind: 'timestamps that the Model turns into Dates',
    older: '2024-01-01T10:00:00Z',
    newer: '2024-01-01T11:00:00Z',
    setupInstance: (row: any) => ({ ...row, version: new Date(row.version) }),
  },
])('a versionField of $kind', ({ older, newer, setupInstance }) => {
  const storing = (version: unknown) =>
    loadedTasks({ versionField: 'version', setupInstance }, [{ id: 1, title: 'Stored', version }])

  test('lets a newer version in', async () => {
    const { others, stored } = await storing(older)
    await others.patch(1, { title: 'Newer', version: newer })
    await pass(20)
    expect(stored(1).title).toBe('Newer')
  })

  test('keeps an older version out, whether an event or a lagging replica brings it', async () => {
    const { tasks, others, stored } = await storing(newer)
    await others.patch(1, { title: 'Older', version: older })
    await pass(20)
    await tasks.find()
    expect(stored(1).title).toBe('Stored')
  })
})
