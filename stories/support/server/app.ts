import { BadRequest, Unavailable } from '@feathersjs/errors'
import type { HookContext } from '@feathersjs/feathers'
import { createSimulatedServer } from '../../../src/testing/server.js'
import { authentication, signedIn } from './authentication.js'
import { posts, tasks, users } from './records.js'

/** Rows by service path. They replace the sample rows, or make a new service. */
export type Tables = Record<string, readonly object[]>

/** A link says through `params.fails` which of its calls the server should refuse. */
function failOnRequest({ params, method }: HookContext) {
  if (params.fails?.(method)) throw new Unavailable('The server is unavailable')
}

function requireTitle({ data, method }: HookContext) {
  for (const row of [data].flat()) {
    if (method === 'patch' && !('title' in row)) continue
    if (!row.title?.trim()) throw new BadRequest('Not saved', { errors: { title: 'Enter a title.' } })
  }
}

function taskDefaults({ data }: HookContext) {
  for (const row of [data].flat()) Object.assign(row, { done: false, priority: 2, notes: '', ...row })
}

function setAuthor({ data, params }: HookContext) {
  if (params.user) for (const row of [data].flat()) row.userId = params.user.id
}

/**
 * The server of `createTestApi`, in the page, with some rules. Anyone may read everything and write
 * `tasks`; writing `posts` or `users` needs a sign-in. Everybody hears every event.
 */
export function createDemoServer(tables: Tables = {}) {
  const options = { idField: 'id', paginate: { default: 10, max: 100 } }
  const { app, openSocket } = createSimulatedServer({ tasks, users, posts, ...tables }, () => options)
  authentication(app)

  app.hooks({ before: { all: [failOnRequest] } })
  const onWrites = (hook: (context: HookContext) => void) => ({ create: hook, update: hook, patch: hook })
  app.service('tasks').hooks({ before: onWrites(requireTitle) })
  app.service('tasks').hooks({ before: { create: taskDefaults } })
  for (const path of ['posts', 'users']) {
    app.service(path).hooks({ before: { ...onWrites(signedIn), remove: signedIn } })
  }
  app.service('posts').hooks({ before: onWrites(requireTitle) })
  app.service('posts').hooks({ before: { create: setAuthor } })

  return { app, openSocket }
}

export type DemoServer = ReturnType<typeof createDemoServer>
