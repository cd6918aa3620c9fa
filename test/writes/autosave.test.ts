import { BadRequest, NotAuthenticated } from '@feathersjs/errors'
import { useForm } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { loadedTasks, pass } from '../races/set-up.js'
import { startServer, until } from './set-up.js'

describe.each(['socket', 'REST'] as const)('an autosave that is cut off, over %s', (transport) => {
  it('is saved after the reconnect', async () => {
    const server = await startServer()
    const user = await server.join(transport)
    const form = user.formOn(user.task, { autosave: 5 })
    const gate = server.holdRequest('patch')
    form.clone.value.title = 'Typed'
    await gate.reached
    await user.goOffline()
    await until(() => form.error.value)
    gate.fail()
    user.goOnline()

    await until(() => !user.status.hasUnsaved.value)
    expect(server.stored()[0].title).toBe('Typed')
    expect(form.error.value).toBeNull()
  })

  it('makes one whole record with safeWrites, though the user types on', async () => {
    const server = await startServer({ hasPlugin: true })
    const user = await server.join(transport)
    const form = user.formOn(user.tasks.new({ title: '' }), { autosave: 5 })
    const gate = server.holdAnswer('create')
    form.clone.value.title = 'Ty'
    await gate.reached
    await user.goOffline()
    gate.release()
    form.clone.value.title = 'Typed'
    user.goOnline()

    await until(() => !user.status.hasUnsaved.value)
    expect(server.stored().map(({ title }) => title)).toEqual(['Plan', 'Typed'])
  })
})

describe('an autosave', () => {
  it('never repeats a create of unknown outcome, however the user types on', async () => {
    const { tasks, inScope, holdAnswer, socket, rows } = await loadedTasks()
    const form = inScope(() => useForm<any>(tasks.new({ title: '' }), { autosave: 100 }))
    holdAnswer('create')
    form.clone.value.title = 'Ty'
    await pass(100)
    socket.disconnect()
    await pass(0)
    socket.connect()
    form.clone.value.title = 'Typed'
    await pass(5000)

    expect(rows('tasks')).toHaveLength(3)
    expect(form.error.value?.name).toBe('OutcomeUnknown')
    expect(form.clone.value.title).toBe('Typed')
  })

  it.each([
    ['goes again after a sign-in if it lacked one', new NotAuthenticated(), 'Typed'],
    ['does not go again if it was refused', new BadRequest(), 'Plan'],
  ])('%s', async (_, error, title) => {
    const { client, stored, inScope, failNext, rows } = await loadedTasks()
    const form = inScope(() => useForm<any>(stored(1), { autosave: 100 }))
    failNext('patch', error)
    form.clone.value.title = 'Typed'
    await pass(60_000)
    expect(rows('tasks')[0].title).toBe('Plan')

    client.emit('login', { user: { id: 1 } })
    await pass(0)
    expect(rows('tasks')[0].title).toBe(title)
  })
})
