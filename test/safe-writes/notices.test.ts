import type { HookContext } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import { describe, expect, it } from 'vitest'
import { startApp } from './app.js'
import type { Row } from './protocol.js'

async function start() {
  const server = await startApp()
  async function listen(userId: number, { greets = true } = {}) {
    const client = await server.connect('socket', userId)
    if (greets) await client.service('safe-writes').find()
    const messages: [string, Row][] = []
    client.io.onAny(
      (event: string, message: Row) => event.endsWith('created') || messages.push([event, message]),
    )
    /** A socket keeps its order, so this answer follows every event so far. */
    async function heard() {
      await client.service('posts').find()
      return messages
    }
    return { client, heard }
  }
  return { ...server, listen }
}

describe('the fields that a patch has set', () => {
  it("go just ahead of the event, with the hooks' own and without hidden ones, to those who asked", async () => {
    const { app, listen, connect } = await start()
    const addFields = ({ data }: HookContext) => void Object.assign(data, { tag: 'edited', secret: 'new' })
    app.service('notes').hooks({ before: { patch: [addFields] } })
    const [owner, plain, other] = [await listen(1), await listen(1, { greets: false }), await listen(2)]
    const notes = (await connect('rest', 1)).service('notes')
    const { id } = await notes.create({ text: 'a', tag: 'x', price: 1 })
    const note = await notes.patch(id, { text: 'b' })

    expect(await owner.heard()).toEqual([
      ['safe-writes fields', { path: 'notes', id, fields: ['text', 'tag'] }],
      ['notes patched', note],
    ])
    expect(await plain.heard()).toEqual([['notes patched', note]])
    expect(await other.heard()).toEqual([])
  })

  it("leave out what a channel's own data leaves out", async () => {
    const { app, listen } = await start()
    const posts = app.service('posts')
    posts.publish(({ id, title }: Row) => app.channel('all').send({ id, title }))
    const { heard } = await listen(1)
    const { id } = await posts.create({})
    await posts.patch(id, { title: 'a', draft: 'b' })
    expect((await heard())[0][1].fields).toEqual(['title'])
  })

  it("include what the service's class adds, for each row of a multi patch", async () => {
    const { app, listen } = await start()
    class Stamped extends MemoryService {
      patch(id: any, data: any, params: any): any {
        return super.patch(id, { ...data, editedAt: 1 }, params)
      }
    }
    const items = app.use('items', new Stamped({ multi: true })).service('items')
    const { heard } = await listen(1)
    const rows = await items.create([{ rank: 1 }, { rank: 2 }])
    await items.patch(null, { title: 'a' })
    expect(await heard()).toEqual(
      rows.flatMap((row: Row) => [
        ['safe-writes fields', { path: 'items', id: row.id, fields: ['title', 'editedAt'] }],
        ['items patched', { ...row, title: 'a', editedAt: 1 }],
      ]),
    )
  })

  it('are not claimed for an update, or for an event with no write', async () => {
    const { app, listen } = await start()
    const { heard } = await listen(1)
    const post = await app.service('posts').create({})
    await app.service('posts').update(post.id, { title: 'a' })
    app.service('posts').emit('patched', post)
    expect((await heard()).map(([event]) => event)).toEqual(['posts updated', 'posts patched'])
  })
})
