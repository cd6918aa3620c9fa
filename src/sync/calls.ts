import { NotFound } from '@feathersjs/errors'
import { skipOf, toCount } from '../query/parse.js'
import { checkId, toWireQuery, type Transport } from '../query/wire.js'
import { fail, statusOf } from '../support/diagnostics.js'
import { wait } from '../support/timer.js'
import type { Query } from '../support/types.js'
import { transportOf, type FeathersService } from './feathers.js'
import type { Link } from './link.js'
import { CALLER, SEND, SIGNAL, VIA, type CallParams } from './params.js'

const RETRY_DELAYS = [500, 1000, 2000]
const METHODS_WITH_ID = ['get', 'update', 'patch', 'remove']

const namedError = (name: string, message: string) => Object.assign(new Error(message), { name })

export const cancelled = (): Error =>
  namedError('Cancelled', 'The call was cancelled before it went out: its user, list or store is gone.')

const outcomeUnknown = () =>
  namedError('OutcomeUnknown', 'The connection dropped during this write, so its outcome is unknown.')

/** Runs a background read, and again after a failure that may pass. */
export async function withRetries<T>(read: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (const delay of RETRY_DELAYS) {
    try {
      return await read()
    } catch (error) {
      const status = statusOf(error) ?? 500
      if (signal.aborted || (status < 500 && status !== 408 && status !== 429)) throw error
      await wait(delay, signal)
      if (signal.aborted) throw error
    }
  }
  return read()
}

/**
 * Gives nothing if the link drops first, since socket.io would then never settle the request. It listens by
 * itself, as its store may meanwhile have ended or moved to another client.
 */
const unlessDropped = (request: unknown, link: Link | undefined) =>
  new Promise<{ result: unknown } | void>((resolve, reject) => {
    const stop = link?.on(({ type }) => type === 'drop' && (stop!(), resolve()))
    void Promise.resolve(request)
      .then((result) => resolve({ result }), reject)
      .then(stop)
  })

/** Puts calls on the wire, so that none hangs, none is sent twice and none changes its meaning. */
export function createCalls(
  serviceAt: (path?: string) => FeathersService,
  currentLink: () => Link | undefined,
) {
  const waiting = new Set<() => void>()
  /** Whether the service's last find answered with a bare array, as an answer made here then does. */
  let isUnpaginated = false

  const calls = {
    /** Aborted when the user leaves or the store ends, and then replaced. */
    session: new AbortController(),
    call,
    isOffline: (): boolean => currentLink()?.isReady === false,
    /** Lets the calls that wait for the socket look at it again. */
    release(): void {
      for (const resume of waiting) resume()
      waiting.clear()
    },
    endSession(): void {
      calls.session.abort()
      calls.session = new AbortController()
      calls.release()
    },
  }

  /** What the server would answer to a query that no row can match. */
  function answerWithNothing(method: string, isMulti: boolean, query: Query = {}) {
    if (isMulti || (method === 'find' && isUnpaginated)) return []
    if (method === 'find')
      return { total: 0, limit: toCount(query.$limit, '$limit'), skip: skipOf(query), data: [] }
    throw new NotFound('No record matches an empty $in.')
  }

  /** What a call has to wait for before it leaves, if anything. It ends early if the signal is aborted. */
  function obstacle(transport: Transport, isRead: boolean, signal?: AbortSignal): Promise<void> | undefined {
    const isOffline = transport === 'socket' && calls.isOffline()
    const handover = isOffline || isRead ? undefined : currentLink()?.handover()
    if (!isOffline && !handover) return
    return new Promise((resolve) => {
      const resume = () => waiting.delete(resolve) && resolve()
      waiting.add(resolve)
      signal?.addEventListener('abort', resume)
      void handover?.then(resume)
    })
  }

  /** `onSend` is told each time that the call really leaves. */
  async function call(method: string, args: unknown[], callParams: CallParams, onSend?: () => void) {
    const { [SIGNAL]: signal, [VIA]: path, [SEND]: hook, ...params } = callParams
    const session = calls.session.signal
    const isCancelled = () => session.aborted || signal?.aborted
    const service = serviceAt(path)
    if (typeof service[method] !== 'function')
      fail(`The service has no "${method}" method. Add it on the server and the client.`)
    const transport = transportOf(service)
    const isRead = method === 'find' || method === 'get'
    const hasId = METHODS_WITH_ID.includes(method)
    const isMulti = hasId && !isRead && args[0] === null
    if (hasId) checkId(args[0], transport)
    const query = toWireQuery(params.query, params.skipQueryCheck ? 'local' : transport, isMulti)
    if (!query) return answerWithNothing(method, isMulti, params.query)

    const sent: CallParams = { ...params, query, [CALLER]: service }
    // Superagent would send `connection` as headers.
    if (signal && transport === 'rest' && !('agent' in (service.connection as object))) {
      sent.connection = { signal, ...(params.connection as object) }
    }

    // A hook can continue its call once, and only as the method that it is.
    for (let send = hook?.method === method ? hook.send : undefined; ; send = undefined) {
      for (let pause; !isCancelled() && (pause = obstacle(transport, isRead, signal));) await pause
      if (isCancelled()) throw cancelled()
      onSend?.()

      const all = [...args, { ...sent }]
      const request = send ? send(all) : (service[method] as (...args: unknown[]) => unknown)(...all)
      // A service that the client runs itself may be using the socket.
      const answer = await unlessDropped(request, transport === 'rest' ? undefined : currentLink())
      if (answer && method === 'find') isUnpaginated = Array.isArray(answer.result)
      if (answer) return answer.result
      if (!isRead) throw outcomeUnknown()
    }
  }

  return calls
}

export type Calls = ReturnType<typeof createCalls>
