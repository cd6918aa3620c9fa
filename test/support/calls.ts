import { GeneralError } from '@feathersjs/errors'
import type { HookContext, NextFunction } from '@feathersjs/feathers'

/** A client's call as it arrived, before validation or coercion. Over REST, `id` is a string. */
export interface Call {
  method: string
  path: string
  id?: any
  data?: any
  query: Record<string, any>
  provider: string
}

/** A method (`'patch'`), some fields of a call (`{ path: 'tasks', id: 1 }`), or a predicate. */
export type CallFilter = string | Partial<Pick<Call, 'method' | 'path' | 'id'>> | ((call: Call) => boolean)

/** Stands in the way of one call. It can be opened before that call has come. */
export interface Gate {
  /** Resolves once the call waits at the gate. */
  reached: Promise<Call>
  /** Lets the call go on. */
  release(): void
  /** Rejects the call, by default with a 500. */
  fail(error?: Error): void
}

interface Hold {
  filter: CallFilter
  when: 'before' | 'after'
  wait(call: Call): Promise<void>
}

function matches(call: Call, filter: CallFilter) {
  if (typeof filter === 'string') return call.method === filter
  if (typeof filter === 'function') return filter(call)
  return Object.entries(filter).every(([key, value]) => String(call[key as keyof Call]) === String(value))
}

function deferred<T>() {
  let resolve!: (value: T) => void
  const promise = new Promise<T>((done) => (resolve = done))
  return { promise, resolve }
}

/** Feathers emits once every hook is done, which a held answer would put off. */
function emitNow(context: HookContext) {
  const { event } = context
  if (!event) return
  context.event = null
  for (const record of [context.result].flat()) context.service.emit(event, record, context)
}

/** Logs and gates the calls that clients make. Calls made on the server's own app pass unseen. */
export function watchCalls() {
  const calls: Call[] = []
  const holds: Hold[] = []
  const gates: Gate[] = []

  function hold(filter: CallFilter, when: Hold['when']): Gate {
    const reached = deferred<Call>()
    const opened = deferred<Error | undefined>()
    const gate: Gate = {
      reached: reached.promise,
      release: () => opened.resolve(undefined),
      fail: (error = new GeneralError('The server failed')) => opened.resolve(error),
    }
    gates.push(gate)
    holds.push({
      filter,
      when,
      async wait(call) {
        reached.resolve(call)
        const error = await opened.promise
        if (error) throw error
      },
    })
    return gate
  }

  async function hook(context: HookContext, next: NextFunction) {
    const { method, path, id, data, params } = context
    if (!params.provider || params.watched) return next()
    // Authentication hands a call's params, provider included, to calls of its own.
    context.params = { ...params, watched: true }

    const { provider, query = {} } = params
    const call: Call = JSON.parse(JSON.stringify({ method, path, id, data, query, provider }))
    calls.push(call)

    const index = holds.findIndex(({ filter }) => matches(call, filter))
    const held = index < 0 ? undefined : holds.splice(index, 1)[0]
    if (held?.when === 'before') await held.wait(call)
    try {
      await next()
      if (held?.when === 'after') emitNow(context)
    } finally {
      if (held?.when === 'after') await held.wait(call)
    }
  }

  return {
    /** An around hook for the whole app. */
    hook,
    /** Empties the log, fails the calls that are still held, and forgets unused gates. */
    reset() {
      calls.length = holds.length = 0
      for (const gate of gates.splice(0)) gate.fail()
    },
    /** What tests use. Each gate takes one call: the next that matches and that no earlier gate takes. */
    controls: {
      /** Every call so far, oldest first. Empty it with `calls.length = 0`. */
      calls,
      /** The calls so far that match. */
      callsTo: (filter: CallFilter) => calls.filter((call) => matches(call, filter)),
      /** Holds a call before it runs: the data is not yet read or changed. */
      holdRequest: (filter: CallFilter = {}) => hold(filter, 'before'),
      /** Holds a call after it ran: the data is read or changed, and the event is out. */
      holdAnswer: (filter: CallFilter = {}) => hold(filter, 'after'),
      /** Rejects a call without running it, by default with a 500. */
      failNext: (filter: CallFilter = {}, error?: Error) => hold(filter, 'before').fail(error),
    },
  }
}
