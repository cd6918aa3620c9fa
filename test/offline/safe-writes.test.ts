import { safeWrites } from 'feathers-pinia-kit/server'
import { expect, it } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { abandon, mapStorage, visit } from './support.js'

function setUp() {
  const app = memoryApp({ tasks: [{ id: 1, title: 'Plan' }] })
  app.server.configure(safeWrites())
  const storage = mapStorage()
  function open() {
    const page = visit(app, { storage }, { safeWrites: true })
    page.socket.connect()
    return page
  }
  return { app, storage, open }
}

it('a create that was out at a reload goes again under its key, and its child gets the real id', async () => {
  const { app, storage, open } = setUp()
  const first = open()
  app.server.service('tasks').once('created', () => first.close())
  const parent = first.tasks.new({ title: 'Parent' })
  abandon(parent.save())
  abandon(first.tasks.create({ parentId: parent.__tempId }))
  await expect.poll(() => first.socket.connected).toBe(false)
  expect(storage.keys()).toHaveLength(2)

  open()
  await expect.poll(storage.keys).toEqual([])
  expect(app.rows('tasks').slice(1)).toEqual([
    { id: 2, title: 'Parent' },
    { id: 3, parentId: 2 },
  ])
})

it('a save that was out at a reload does not undo what a colleague has written after it', async () => {
  const { app, storage, open } = setUp()
  const first = open()
  const task = await first.tasks.get(1)
  app.server.service('tasks').once('patched', () => first.close())
  abandon(task.clone({ title: 'Mine' }).save())
  await expect.poll(() => first.socket.connected).toBe(false)
  expect(storage.keys()).toHaveLength(1)
  await app.server.service('tasks').patch(1, { title: 'Theirs' })

  open()
  await expect.poll(storage.keys).toEqual([])
  expect(app.rows('tasks')[0].title).toBe('Theirs')
})
