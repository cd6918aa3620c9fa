import type { Application, HookContext, NextFunction } from '@feathersjs/feathers'
import { GREETING_PATH, PROTOCOL_VERSION, type Greeting } from '../protocol/messages.js'
import { createGuard } from './guard.js'
import { sendNotices } from './notices.js'
import { readLimits, refuseUnknownOptions, type SafeWritesOptions } from './options.js'
import { noteSetFields } from './set-fields.js'
import { createMemoryStore } from './stores/memory.js'
import { createSharedStore } from './stores/shared.js'
import { openTable } from './stores/tables.js'

type AroundHook = (context: HookContext, next: NextFunction) => Promise<void>

const greeting = (): Greeting => ({ safeWrites: PROTOCOL_VERSION, now: Date.now() })

/**
 * Puts a hook ahead of the app's own, so that none of them sees the key, runs for a repeat, or commits after
 * the lock is gone. Feathers has no public way to do so. Should its list move, the hook stays where it was added.
 */
function addOutermostHook(app: Application, hook: AroundHook) {
  app.hooks({ around: { all: [hook] } })
  const hooks = (app as { __hooks?: { around?: { all?: AroundHook[] } } }).__hooks?.around?.all
  if (hooks?.at(-1) === hook) hooks.unshift(...hooks.splice(-1))
}

function addGreetingService(app: Application) {
  const add = () => app.use(GREETING_PATH, { find: async () => greeting() })
  const mixinCount = app.mixins.length
  add()
  // A transport serves only the services that were added after it.
  async function addAgain(_context: unknown, next: NextFunction) {
    if (app.mixins.length > mixinCount) {
      await app.unuse(GREETING_PATH)
      add()
    }
    await next()
  }
  app.hooks({ setup: [addAgain] })
}

/**
 * Makes each write of a client with `safeWrites: true` happen once, and overwrite nothing unseen.
 *
 * @example app.configure(safeWrites())
 */
export function safeWrites(options: SafeWritesOptions = {}): (app: object) => void {
  refuseUnknownOptions(options)
  const limits = readLimits(options)
  const { database, table = 'safe_writes', identify } = options
  if ('database' in options && (!database || typeof database === 'string')) {
    throw new TypeError(
      'safeWrites: `database` must be a knex instance or a MongoDB Db. Put this line after the one that configures it.',
    )
  }

  return (target) => {
    const app = target as Application
    if (GREETING_PATH in app.services) {
      throw new Error(`safeWrites: the app already has a service '${GREETING_PATH}'. Configure it only once.`)
    }
    const store = database
      ? createSharedStore(() => openTable(database, table), limits)
      : createMemoryStore(limits)
    const guard = createGuard(store, limits, identify)
    const subscribe = sendNotices(app)

    addOutermostHook(app, async (context, next) => {
      if (context.path !== GREETING_PATH) return guard(context, next)
      // The greeting skips the app's hooks, which may demand a sign-in.
      if (context.params.connection) subscribe(context.params.connection)
      context.result = greeting()
    })
    app.hooks({ around: { patch: [noteSetFields] } })
    addGreetingService(app)
  }
}
