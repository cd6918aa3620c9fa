import { describe, expect, it, onTestFinished } from 'vitest'
import type { FeathersService } from '../../src/connection/feathers-types.js'
import { createServiceEngine } from '../../src/engine/engine.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

async function setUp() {
  const app = memoryApp({ tasks: [{ id: 1, title: 'Plan' }] })
  const service = app.client.service('tasks') as unknown as FeathersService
  const engine = createServiceEngine({ idField: 'id' }, () => ({ service }))
  onTestFinished(engine.remote.dispose)
  const actions: any = engine.actions
  const task = await actions.get(1)
  const states: string[] = []
  engine.seam.writes.on(({ state }) => states.push(state))

  const rename = (title: string, params = {}) => actions.patch(1, { title }, { eager: true, ...params })
  function holdNext() {
    const gate = { release() {}, refuse(_error: Error) {} }
    const stop = engine.seam.holds.add(() => {
      stop()
      return new Promise((release, refuse) => Object.assign(gate, { release, refuse }))
    })
    return gate
  }
  const storedTitle = () => app.rows('tasks')[0].title
  return { app, engine, actions, task, states, rename, holdNext, storedTitle }
}

describe('writes on the seam', () => {
  it('sends a write synchronously when nothing holds it, and announces each state', async () => {
    const { engine, states, rename } = await setUp()
    engine.seam.holds.add(() => undefined)
    const request = rename('Build')
    expect(states).toEqual(['queued', 'waiting', 'sending'])
    await request
    expect(states.slice(3)).toEqual(['saved'])
  })

  it('announces a refused write as failed', async () => {
    const { actions, states } = await setUp()
    await expect(actions.patch(9, { title: 'Build' })).rejects.toMatchObject({ code: 404 })
    expect(states.at(-1)).toBe('failed')
  })

  it('announces a write that is out at a drop as unknown, and keeps the next waiting for the socket', async () => {
    const { app, states, rename, storedTitle } = await setUp()
    const gate = app.holdAnswer('patch')
    const first = rename('Build')
    await gate.reached
    app.socket.disconnect()
    await expect(first).rejects.toMatchObject({ name: 'OutcomeUnknown' })
    gate.release()
    const second = rename('Ship')
    await settle()
    expect(states.slice(3)).toEqual(['unknown', 'queued', 'waiting'])
    app.socket.connect()
    await second
    expect(storedTitle()).toBe('Ship')
  })

  it('shows a held write, and sends it and those behind it in order on release', async () => {
    const { task, states, rename, holdNext, storedTitle } = await setUp()
    const gate = holdNext()
    const requests = [rename('Build'), rename('Ship')]
    await settle()
    expect(states).toEqual(['queued', 'held', 'queued'])
    expect([task.title, storedTitle()]).toEqual(['Ship', 'Plan'])
    gate.release()
    await Promise.all(requests)
    expect(storedTitle()).toBe('Ship')
  })

  it('takes back a write that its holder refuses', async () => {
    const { task, states, rename, holdNext, storedTitle } = await setUp()
    const gate = holdNext()
    const request = rename('Build')
    gate.refuse(new Error('Undone'))
    await expect(request).rejects.toThrow('Undone')
    expect(states).toEqual(['queued', 'held', 'failed'])
    expect([task.title, storedTitle()]).toEqual(['Plan', 'Plan'])
  })

  it('creates a temp with its second save when the first was refused while held', async () => {
    const { app, actions, holdNext } = await setUp()
    const gate = holdNext()
    const temp = actions.addToStore({ title: 'New' })
    const first = actions.create(temp)
    const second = actions.patch(temp, { title: 'Newer' })
    gate.refuse(new Error('Undone'))
    await expect(first).rejects.toThrow('Undone')
    await second
    expect(app.rows('tasks').map(({ title }) => title)).toContain('Newer')
  })

  it('does not create a temp twice when a holder would refuse the write behind a create in doubt', async () => {
    const { app, engine, actions } = await setUp()
    const gate = app.holdAnswer('create')
    const temp = actions.addToStore({ title: 'New' })
    const outcomes = Promise.allSettled([
      actions.create(temp),
      actions.patch(temp, { title: 'Undone' }),
      actions.patch(temp, { title: 'Newer' }),
    ])
    engine.seam.holds.add(({ write }) =>
      (write.data as any).title === 'Undone' ? Promise.reject(new Error('Undone')) : undefined,
    )
    await gate.reached
    app.socket.disconnect()
    gate.release()
    await settle()
    app.socket.connect()
    expect((await outcomes).map((it: any) => it.reason?.name)).toEqual(Array(3).fill('OutcomeUnknown'))
    expect(app.rows('tasks')).toHaveLength(2)
  })

  it('ends a hold at the timeout of its write', async () => {
    const { rename, holdNext } = await setUp()
    holdNext()
    await expect(rename('Build', { timeout: 5 })).rejects.toMatchObject({ data: { wasSent: false } })
  })

  it('cancels a held write when its store ends', async () => {
    const { engine, rename, holdNext, storedTitle } = await setUp()
    holdNext()
    const request = rename('Build')
    engine.remote.dispose()
    await expect(request).rejects.toMatchObject({ name: 'Cancelled' })
    expect(storedTitle()).toBe('Plan')
  })
})
