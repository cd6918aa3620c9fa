// @vitest-environment happy-dom
import { BadRequest } from '@feathersjs/errors'
import { useForm, useSyncStatus } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { loadedTasks, pass } from '../races/set-up.js'

async function start(options?: object) {
  const app = await loadedTasks(options)
  const status = app.inScope(() => useSyncStatus(app.api))
  return { ...app, ...status, states: () => status.writes.value.map(({ state }) => state) }
}

describe('an undoable write', () => {
  it('shows at once, and leaves after its time, which no timeout counts', async () => {
    const { tasks, stored, calls, writes, rows, hasUnsaved } = await start({ timeout: 1000 })
    const removing = tasks.remove(1, { undoable: 5000 })
    expect(stored(1)).toBeNull()
    expect(writes.value).toMatchObject([{ service: 'tasks', method: 'remove', id: 1, state: 'undoable' }])
    await pass(4999)
    expect(calls).toEqual([])
    await pass(1)
    await removing
    expect(rows('tasks')).toHaveLength(1)
    expect(hasUnsaved.value).toBe(false)
  })

  it('gives the record that it hides, so that a notice can name it', async () => {
    const { tasks, stored, writes } = await start()
    const task = stored(1)
    tasks.remove(1, { undoable: 5000 }).catch(() => {})
    tasks.remove(99, { undoable: 5000 }).catch(() => {})
    expect(writes.value[0].record).toBe(task)
    expect([writes.value[0].record.title, writes.value[1].record]).toEqual(['Plan', null])
  })

  it.each([
    ['remove', (tasks: any) => tasks.remove(1, { undoable: 5000 })],
    ['patch', (tasks: any) => tasks.patch(1, { title: 'New' }, { undoable: 5000 })],
    ['create', (tasks: any) => tasks.create({ title: 'New' }, { undoable: 5000 })],
  ])('is taken back by cancel(): %s', async (_, write) => {
    const { tasks, calls, writes } = await start()
    const titles = () => tasks.store.findInStore({ temps: true }).data.map(({ title }: any) => title)
    const request = write(tasks)
    expect(titles()).not.toEqual(['Plan', 'Build'])
    expect(writes.value[0].cancel()).toBe(true)
    await expect(request).rejects.toMatchObject({ name: 'Cancelled' })
    await pass(6000)
    expect(titles()).toEqual(['Plan', 'Build'])
    expect([calls, writes.value]).toEqual([[], []])
  })

  it('leaves when the page hides', async () => {
    const { tasks, rows } = await start()
    const removing = tasks.remove(1, { undoable: 5000 })
    window.dispatchEvent(new Event('pagehide'))
    await removing
    expect(rows('tasks')).toHaveLength(1)
  })

  it('does not overwrite an edit that came during its time', async () => {
    const { stored, others } = await start()
    const saving = stored(1).clone({ title: 'Mine' }).save({ undoable: 5000 })
    const outcome = expect(saving).rejects.toMatchObject({ name: 'Conflict' })
    await others.patch(1, { title: 'Theirs' })
    await pass(5000)
    await outcome
    expect(stored(1).title).toBe('Theirs')
  })

  it.each([true, '5000', -1])('refuses %j as its time', async (undoable) => {
    const { tasks, stored } = await start()
    await expect(tasks.remove(1, { undoable })).rejects.toThrow('number of milliseconds')
    expect(stored(1)).not.toBeNull()
  })
})

describe('useSyncStatus', () => {
  it('follows a write from waiting to saved, and cancels one from the middle of the queue', async () => {
    const { tasks, socket, isOnline, writes, states, holdAnswer, callsTo, stored } = await start()
    socket.disconnect()
    await pass(0)
    expect(isOnline.value).toBe(false)
    const [first, second, third] = [{ title: 'A' }, { done: true }, { title: 'C' }].map((data) =>
      tasks.patch(1, data, { eager: true }),
    )
    expect(states()).toEqual(['waiting', 'waiting', 'waiting'])
    writes.value[1].cancel()
    await expect(second).rejects.toMatchObject({ name: 'Cancelled' })
    expect(stored(1)).toMatchObject({ title: 'C', done: false })

    const gate = holdAnswer('patch')
    socket.connect()
    await gate.reached
    expect([isOnline.value, states()]).toEqual([true, ['sending', 'waiting']])
    expect(writes.value[0].cancel()).toBe(false)
    gate.release()
    await Promise.all([first, third])
    expect(callsTo('patch').map(({ data }) => data)).toEqual([{ title: 'A' }, { title: 'C' }])
  })

  it('cancels the edits of a new record along with its create', async () => {
    const { tasks, socket, writes, callsTo } = await start()
    socket.disconnect()
    await pass(0)
    const task = tasks.new({ title: 'New' })
    const saves = [task.save(), task.clone({ title: 'Newer' }).save()]
    expect(writes.value[0].id).toBe(task.__tempId)
    writes.value[0].cancel()
    expect(await Promise.allSettled(saves)).toMatchObject(Array(2).fill({ reason: { name: 'Cancelled' } }))
    socket.connect()
    await pass(2000)
    expect(callsTo('create')).toEqual([])
  })

  it.each([
    ['plain data', (tasks: any) => tasks.create({ title: '', done: true })],
    ['an instance', (tasks: any) => tasks.new({ title: '', done: true }).save()],
  ])('keeps a refused create of %s until it is repaired', async (_, create) => {
    const { tasks, failNext, writes, rows } = await start()
    failNext('create', new BadRequest('No title'))
    await expect(create(tasks)).rejects.toThrow('No title')
    expect(writes.value).toMatchObject([{ state: 'failed', error: { code: 400 }, data: { title: '' } }])
    await writes.value[0].retry({ title: 'Repaired' })
    expect(rows('tasks')[2]).toMatchObject({ title: 'Repaired', done: true })
    expect(writes.value).toEqual([])
  })

  it('forgets a failed write that is cancelled, made up for, or reset in its form', async () => {
    const { tasks, failNext, writes, states, inScope, stored, hasUnsaved } = await start()
    for (const data of [{ title: 'A' }, { done: true }]) {
      failNext('patch')
      await tasks.patch(1, data).catch(() => {})
    }
    expect(states()).toEqual(['failed', 'failed'])
    await tasks.patch(1, { title: 'B' })
    expect(writes.value).toMatchObject([{ data: { done: true } }])
    writes.value[0].cancel()

    const form = inScope(() => useForm<any>(stored(2)))
    form.clone.value.title = 'Refused'
    failNext('patch')
    await form.submit()
    expect(states()).toEqual(['failed'])
    form.reset()
    expect(hasUnsaved.value).toBe(false)
  })

  it('forgets a failed create when its form is reset, and the form can still create the record', async () => {
    const { tasks, failNext, states, inScope, rows, hasUnsaved } = await start()
    const form = inScope(() => useForm<any>(tasks.new({ title: 'Default' })))
    for (const title of ['Default', 'Refused']) {
      form.clone.value.title = title
      failNext('create')
      await form.submit()
      expect(states()).toEqual(['failed'])
      form.reset()
      expect([states(), hasUnsaved.value]).toEqual([[], false])
    }
    await form.submit()
    expect(rows('tasks').at(-1)).toMatchObject({ title: 'Default' })
  })
})
