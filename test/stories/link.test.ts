import { describe, expect, it, onTestFinished } from 'vitest'
import { createLink } from '../../stories/support/link.js'
import { createDemoServer } from '../../stories/support/server/app.js'
import { password, users } from '../../stories/support/server/records.js'
import { settle } from '../support/settle.js'

function connect(server = createDemoServer()) {
  const link = createLink(server, { latency: 0 })
  onTestFinished(link.close)
  const lines = () => link.log.entries.map(({ state, label }) => `${state}: ${label}`).reverse()
  return { ...link, server, lines, tasks: link.client.service('tasks'), posts: link.client.service('posts') }
}

const bob = { strategy: 'local', email: users[1].email, password }

describe("a link to the stories' server", () => {
  it('fails the writes of one user alone, and logs calls and events', async () => {
    const { tasks, settings, server, lines } = connect()
    settings.failing = 'writes'
    await expect(tasks.patch(1, { done: false })).rejects.toMatchObject({ code: 503 })
    await connect(server).tasks.patch(1, { title: 'Theirs' })
    expect(await tasks.get(1)).toMatchObject({ title: 'Theirs', done: true })
    expect(lines()).toEqual(['failed: patch tasks/1', 'event: tasks patched', 'ok: get tasks/1'])
  })

  it('loses a call in flight when it goes offline, and sends later calls once it is back', async () => {
    const { tasks, settings, server, lines } = connect()
    server.app.service('tasks').once('patched', () => (settings.offline = true))
    void tasks.patch(1, { done: false })
    await settle()
    const later = tasks.get(2)
    await settle()
    expect(lines()).toEqual(['lost: patch tasks/1', 'waiting: get tasks/2'])
    settings.offline = false
    expect(await later).toMatchObject({ id: 2 })
  })

  it('signs in, stays signed in over a reconnect, and signs out', async () => {
    const { client, posts, settings, log } = connect()
    await expect(client.authenticate({ ...bob, password: 'wrong' })).rejects.toMatchObject({ code: 401 })
    expect(await client.authenticate(bob)).toMatchObject({ user: users[1] })

    settings.offline = true
    settings.offline = false
    expect(await posts.create({ title: 'Back' })).toMatchObject({ userId: users[1].id })

    await client.logout()
    await expect(posts.create({ title: 'Gone' })).rejects.toMatchObject({ code: 401 })
    expect(JSON.stringify(log.entries)).not.toContain(password)
  })

  it("tells no user of another's sign-in", async () => {
    const { server, lines } = connect()
    await connect(server).client.authenticate(bob)
    await settle()
    expect(lines()).toEqual([])
  })
})
