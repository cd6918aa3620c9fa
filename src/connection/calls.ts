/**
 * Puts calls on the wire, so that none hangs, no write is sent twice and no query changes its meaning.
 * A call waits while the socket is down. If it drops while the call is out, call-rules.ts decides.
 */
import { NotFound } from '@feathersjs/errors'
import { skipOf, toCount } from '../query/parse.js'
import { checkId, garblingsIn, toWireQuery, type Transport } from '../query/wire.js'
import { onAbort } from '../support/abort.js'
import { fail, warn } from '../support/diagnostics.js'
import type { Query } from '../support/types.js'
import { cancelled, cutOff, outcomeUnknown, unanswered, unansweredWrite, unsent } from './call-errors.js'
import { decideUnanswered, type UnansweredDecision } from './call-rules.js'
import type { Connection } from './connection.js'
import { createDeadline, type Deadline } from './deadline.js'
import { transportOf, usesSuperagent } from './feathers-internals.js'
import type { FeathersService } from './feathers-types.js'
import { guardFiles } from './file-guard.js'
import { claimKeepAlive } from './outlast-page.js'
import { CALLER, SEND, SIGNAL, VIA, type CallParams } from './params.js'
import { currentBackgroundRead } from './retries.js'

/** A query with less JSON than this is not what made a server close the socket. */
const LARGE_QUERY_LENGTH = 8000
const METHODS_WITH_ID = ['get', 'update', 'patch', 'remove']

/** How the wait for an answer has ended, if not with the server's error. */
type Ending = { type: 'answered'; result: unknown } | { type: 'dropped' } | { type: 'timed-out' }

/**
 * socket.io never settles a request that is out when the connection drops. This listens for that by itself, as the call's
 * store may meanwhile have ended or moved to another client.
 */
function endingOf(request: unknown, connection: Connection | undefined, deadline: Deadline): Promise<Ending> {
  return new Promise((resolve, reject) => {
    const stopListening = connection?.on(({ type }) => {
      if (type === 'drop') end({ type: 'dropped' })
    })
    function end(ending: Ending) {
      stopListening?.()
      resolve(ending)
    }
    deadline.onPass = () => end({ type: 'timed-out' })
    Promise.resolve(request).then(
      (result) => end({ type: 'answered', result }),
      (error) => {
        stopListening?.()
        reject(error)
      },
    )
  })
}

export function createCalls(
  serviceAt: (path?: string) => FeathersService,
  currentConnection: () => Connection | undefined,
  options: { timeout?: number },
  announce: (request: { method: string; id?: unknown; query: Query }) => void,
) {
  const waiting = new Set<() => void>()
  /** Large queries that kept breaking the socket. If each reconnect's catching up sent them, that would never end. */
  const oversized = new Set<string>()
  const warnings = new Set<string>()
  /** Whether the service's last find answered with a bare array, as an answer made here then does. */
  let isUnpaginated = false

  const calls = {
    /** Aborted when the user leaves or the store ends, and then replaced. */
    session: new AbortController(),
    call,
    isOffline: (): boolean => currentConnection()?.isOnline() === false,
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

  function warnOfGarbling(query: Query) {
    for (const garbling of garblingsIn(query)) {
      if (warnings.has(garbling)) continue
      warnings.add(garbling)
      warn(`The query may give wrong rows: ${garbling}, or pass skipQueryCheck: true if your server copes.`)
    }
  }

  /** What a call has to wait for before it leaves, if anything. It ends early with the signal or the deadline. */
  function obstacle(transport: Transport, isRead: boolean, deadline: Deadline, signal?: AbortSignal) {
    const isOffline = transport === 'socket' && calls.isOffline()
    const connection = isOffline ? undefined : currentConnection()
    const logout = transport === 'local' ? undefined : connection?.logout()
    const changeOfUser = logout ?? (isRead ? undefined : connection?.handover())
    if (!isOffline && !changeOfUser) return
    return new Promise<void>((resolve) => {
      function resume() {
        waiting.delete(resume)
        stopListening?.()
        resolve()
      }
      waiting.add(resume)
      const stopListening = signal && onAbort(signal, resume)
      deadline.onPass = resume
      void changeOfUser?.then(resume)
    })
  }

  /** `onSend` is told each time that the call really leaves. If it throws, the call stays unsent. */
  async function call(method: string, args: unknown[], callParams: CallParams, onSend?: () => void) {
    const { [SIGNAL]: signal, [VIA]: path, [SEND]: hook, ...params } = callParams
    const background = currentBackgroundRead()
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
    if (transport === 'rest' && !isRead) guardFiles(service, args)
    const isUnchecked = params.skipQueryCheck
    const query = toWireQuery(params.query, { transport, isMultiWrite: isMulti, isUnchecked })
    if (!query) return answerWithNothing(method, isMulti, params.query)
    if (process.env.NODE_ENV !== 'production' && transport === 'rest' && !isUnchecked) warnOfGarbling(query)
    if (background && oversized.size && oversized.has(JSON.stringify(query))) throw cutOff()

    const sent: CallParams = { ...params, query, [CALLER]: service }
    if (transport === 'rest' && !usesSuperagent(service)) {
      const fetchOptions = isRead ? signal && { signal } : claimKeepAlive(args) && { keepalive: true }
      if (fetchOptions) sent.connection = { ...fetchOptions, ...(params.connection as object) }
    }

    const deadline = createDeadline(params.timeout ?? options.timeout)
    let drops = 0
    try {
      deadline.start()
      // A hook can continue its call once, and only as the method that it is.
      for (let send = hook?.method === method ? hook.send : undefined; ; send = undefined) {
        while (!isCancelled() && !deadline.hasPassed) {
          const pause = obstacle(transport, isRead, deadline, signal)
          if (!pause) break
          // An outage is no error of a list that nobody is waiting for.
          if (background) deadline.stop()
          background?.onOffline()
          await pause
        }
        if (isCancelled()) throw cancelled()
        if (deadline.hasPassed) throw drops ? unanswered(deadline.ms) : unsent(deadline.ms)
        deadline.start()
        background?.onSend()
        onSend?.()
        announce({ method, id: hasId ? args[0] : undefined, query })

        const all = [...args, { ...sent }]
        const request = send ? send(all) : (service[method] as (...args: unknown[]) => unknown)(...all)
        // A service that the client runs itself may be using the socket.
        const ending = await endingOf(
          request,
          transport === 'rest' ? undefined : currentConnection(),
          deadline,
        )
        if (ending.type === 'answered') return takeAnswer(method, query, ending.result)
        if (ending.type === 'dropped') drops++
        const decision = decideUnanswered({ ending: ending.type, isRead, drops })
        if (decision.action === 'fail') throw giveUp(decision, query, deadline)
      }
    } finally {
      deadline.stop()
    }
  }

  function takeAnswer(method: string, query: Query, result: unknown): unknown {
    if (method === 'find') isUnpaginated = Array.isArray(result)
    if (oversized.size) oversized.delete(JSON.stringify(query))
    return result
  }

  /** Gives the error for a call that will get no answer. */
  function giveUp({ reason }: UnansweredDecision, query: Query, deadline: Deadline): Error {
    if (reason === 'write-may-have-happened') return outcomeUnknown()
    if (reason === 'write-timed-out') return unansweredWrite(deadline.ms)
    if (reason === 'read-timed-out') return unanswered(deadline.ms)
    const json = JSON.stringify(query)
    if (json.length >= LARGE_QUERY_LENGTH) oversized.add(json)
    return cutOff()
  }

  return calls
}

export type Calls = ReturnType<typeof createCalls>
