import { MemoryService } from '@feathersjs/memory'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { memoryApp } from './memory-app.js'
import { settle } from './settle.js'

const plan = { id: 1, title: 'Plan' }

function setup() {
  const app = memoryApp({ tasks: [plan] })
  const tasks = app.client.service('tasks')
  const heard: string[] = []
  tasks.on('patched', (task: any) => heard.push(task.title))
  return { ...app, tasks, heard }
}

afterEach(() => void vi.useRealTimers())

describe('memoryApp', () => {
  it('pages when asked to', async () => {
    const { client } = memoryApp({ tasks: [plan, { id: 2 }] }, { paginate: { default: 1 } })
    expect(await client.service('tasks').find()).toEqual({ total: 2, limit: 1, skip: 0, data: [plan] })
  })

  it("sends JSON and logs the client's calls alone, under fake timers too", async () => {
    vi.useFakeTimers()
    const { tasks, server, calls, heard } = setup()
    const data = { due: new Date(0).toISOString() }
    expect(await tasks.create({ due: new Date(0), gone: undefined })).toStrictEqual({ id: 2, ...data })
    await server.service('tasks').patch(1, { title: 'Theirs' })
    await settle()
    expect(heard).toEqual(['Theirs'])
    expect(calls).toEqual([{ method: 'create', path: 'tasks', data, query: {}, provider: 'socketio' }])
  })

  it('sends the event before the answer, unless events are held', async () => {
    const { tasks, heard, holdEvents } = setup()
    await tasks.patch(1, { title: 'Early' })
    expect(heard).toEqual(['Early'])

    const lost = holdEvents()
    await tasks.patch(1, { title: 'Lost' })
    lost.drop()
    const late = holdEvents()
    await tasks.patch(1, { title: 'Late' })
    expect(heard).toEqual(['Early'])
    late.release()
    await settle()
    expect(heard).toEqual(['Early', 'Late'])
  })

  it('holds a request before it runs', async () => {
    const { tasks, rows, holdRequest } = setup()
    const gate = holdRequest({ method: 'patch', id: 1 })
    const patched = tasks.patch(1, { title: 'Do' })
    expect(await gate.reached).toMatchObject({ data: { title: 'Do' } })
    expect(await tasks.get(1)).toEqual(plan)
    gate.release()
    expect([await patched]).toEqual(rows('tasks'))
  })

  it('holds an answer once the write and its event are out, and can still fail it', async () => {
    const { tasks, heard, rows, holdAnswer } = setup()
    const gate = holdAnswer('patch')
    const patched = tasks.patch(1, { title: 'Do' })
    await settle()
    expect(heard).toEqual(['Do'])
    gate.fail()
    await expect(patched).rejects.toMatchObject({ code: 500 })
    expect(rows('tasks')).toEqual([{ id: 1, title: 'Do' }])
  })

  it('loses answers and events at a disconnect, and sends later calls on reconnect', async () => {
    const { tasks, socket, heard, holdAnswer } = setup()
    const seen: string[] = []
    socket.on('disconnect', () => seen.push('disconnect')).on('connect', () => seen.push('connect'))
    const gate = holdAnswer('get')
    void tasks.get(1).finally(() => seen.push('answer'))
    await gate.reached

    socket.disconnect()
    gate.release()
    const buffered = tasks.patch(1, { title: 'Offline' })
    await settle()
    socket.connect()
    await buffered
    expect(seen).toEqual(['disconnect', 'connect'])
    expect(heard).toEqual(['Offline'])
  })

  it('replays no event that a client missed', async () => {
    const { socket, heard, connect } = setup()
    const other = connect().client.service('tasks')
    socket.disconnect()
    await other.patch(1, { title: 'Missed' })
    socket.connect()
    await other.patch(1, { title: 'Heard' })
    await settle()
    expect(heard).toEqual(['Heard'])
  })

  it('takes a service with a custom method', async () => {
    const { server, client, useMethods } = memoryApp()
    const service = Object.assign(new MemoryService(), { shout: async (text: string) => text.toUpperCase() })
    server.use('words', service, { methods: ['find', 'shout'] })
    useMethods('words', ['shout'])
    expect(await (client.service('words') as any).shout('hey')).toBe('HEY')
  })
})
