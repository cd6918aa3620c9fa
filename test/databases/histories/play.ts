import { connect, type Client } from '../support/client.js'
import { idField, type Row, type Server } from '../support/server.js'
import type { History, Write } from './history.js'
import { judge } from './judge.js'

/** The calls of `asColleague`, made through the package. */
function asMe({ api }: Client) {
  const tasks = api.service('tasks')
  return {
    create: (data: Row) => tasks.create({ ...data }),
    patch: (id: unknown, data: Row, query?: Row) => tasks.patch(id, { ...data }, { query }),
    remove: (id: unknown) => tasks.remove(id),
  }
}

/** Plays a history, and describes the first page that differs from the database. */
export async function play(server: Server, history: History): Promise<string | undefined> {
  const colleague = server.asColleague('tasks')
  const ids = new Map<string, unknown>()
  await server.empty('tasks')
  for (const [name, data] of Object.entries(history.rows))
    ids.set(name, (await colleague.create(data))[idField])

  // With no safety net, a wrong verdict stays in sight.
  const client = await connect(server, history.transport, { recheck: 0 })

  async function perform(write: Write) {
    const user = write.by === 'me' ? asMe(client) : colleague
    if (write.method === 'patchMany') return user.patch(null, write.data, write.query)
    if (write.method === 'create') return ids.set(write.row, (await user.create(write.data))[idField])

    // Shrinking may have taken the row away.
    const id = ids.get(write.row)
    if (id === undefined) return
    if (write.method === 'remove') return user.remove(id)

    const record = write.method === 'save' && client.api.service('tasks').getFromStore(id).value
    return record ? Object.assign(record.clone(), write.data).save() : user.patch(id, write.data)
  }

  async function findFault(pages: Row[], moment: string) {
    await client.settle()
    for (const [index, query] of history.queries.entries()) {
      const fault = await judge(colleague.find, query, pages[index])
      if (fault) return `${moment}, the page ${JSON.stringify(query)} is wrong: ${fault}`
    }
  }

  try {
    const pages = history.queries.map((query) => client.openPage('tasks', structuredClone(query)))
    await client.settle()
    for (const [index, write] of history.writes.entries()) {
      await perform(write)
      if (write.isRushed || index === history.writes.length - 1) continue
      const fault = await findFault(pages, `After write ${index + 1}`)
      if (fault) return fault
    }
    return await findFault(pages, 'At the end')
  } catch (error) {
    return `It threw ${(error as Error).stack}`
  } finally {
    await client.close()
  }
}
