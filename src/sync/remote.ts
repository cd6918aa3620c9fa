import { ref } from 'vue'
import { keyOfId } from '../query/key.js'
import { entryOf, type Entry } from '../records/entry.js'
import type { LocalStore } from '../records/local-store.js'
import { noop, warn } from '../support/diagnostics.js'
import { createSignal } from '../support/signal.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { isObject, isStruct } from '../support/values.js'
import { createCalls } from './calls.js'
import type { SyncContext } from './context.js'
import { createDoubts } from './doubts.js'
import { createEvents } from './events.js'
import { contextOf, transportOf, type FeathersClient, type FeathersService } from './feathers.js'
import { createLedger } from './ledger.js'
import { linkOf, type Link, type LinkEvent } from './link.js'
import { createOpenRecords } from './open-records.js'
import { createPagination } from './pagination.js'
import type { SyncOptions } from './params.js'
import { createReads } from './reads.js'
import { arrivalSince } from './trail.js'
import { createWrites } from './writes.js'

/** Clients that reconnect together spread their requests over this long. */
const CATCH_UP_JITTER_MS = 1000

/** Where a store's requests go. It is asked again for each one, so it may change. */
export interface Endpoint {
  service: FeathersService
  client?: FeathersClient
  path?: string
}

/** What a server render's get found: the key of its record, or the message of a 404. */
export interface SsrGet {
  key?: string
  notFound?: string
  /** An answer that has no id, and so is in no store. */
  row?: AnyData
  queriedAt: number
}

/**
 * Why open lists and gets should ask again.
 * - `stale`: something changed, and we do not know what.
 * - `reconnect`: events were missed.
 * - `login`: what was fetched as nobody may look different now.
 * - `reset`: the store was emptied, or its service is another.
 * - `restored`: storage has brought back rows and pages, which those with nothing to show can use.
 * - `end`: the store is disposed, and they should stop.
 */
export type Upset = 'stale' | 'reconnect' | 'login' | 'reset' | 'restored' | 'end'

/** Keeps a local store in step with a service. */
export function createRemote(local: LocalStore, options: SyncOptions, locate: () => Endpoint) {
  const { records } = local
  const clearsOnLogout = options.clearOnLogout !== false
  const upsets = createSignal<Upset>()
  /** The key of a record that only a get with its route can check. */
  const doubted = createSignal<string>()
  /** The store has been emptied because its user has left. */
  const userLeft = createSignal()
  /** A user has signed in, or is back after a drop. */
  const signedIn = createSignal()
  const pagination = createPagination(!!options.ssr)
  /** The gets of a server render that the browser has not yet taken over. */
  const ssrGets = ref<Record<string, SsrGet>>({})
  const catchUp = createTimer(onCatchUp)
  let bound: Endpoint | undefined
  let link: Link | undefined
  let unbind: (() => void)[] = []
  let isDisposed = false
  let hasWarned = false
  let hasExpired = false

  function keyOfRow(row: unknown): string | undefined {
    if (isObject(row)) records.identity.learn(row)
    const id = isObject(row) ? row[records.idField] : undefined
    if (id != null) return keyOfId(id)
    if (process.env.NODE_ENV !== 'production' && !hasWarned) {
      hasWarned = true
      warn(
        `A row from "${bound?.path}" has no "${records.idField}" field, so it is shown as given but not stored. ` +
          'Set idField to the field that identifies its records.',
      )
    }
  }

  /** The current endpoint, with the listeners moved to it. */
  function endpoint(): Endpoint {
    const next = locate()
    if (next.service === bound?.service) return bound
    const hasMoved = !!bound
    const { app, path } = contextOf(next.service)
    bound = { service: next.service, client: next.client ?? app, path: next.path ?? path }
    for (const stop of unbind) stop()
    if (!options.ssr && !isDisposed) {
      link = bound.client && linkOf(bound.client)
      unbind = [...events.subscribe(bound.service), link?.on(onLinkEvent) ?? noop]
    }
    if (hasMoved) restart()
    return bound
  }

  /** The endpoint, if its client is there yet. A request reports why not. */
  function peek(): Endpoint | undefined {
    try {
      return endpoint()
    } catch {
      return undefined
    }
  }

  function serviceAt(path?: string): FeathersService {
    const { service, client } = endpoint()
    return path === undefined || !client ? service : client.service(path)
  }

  const refreshPages = () => upsets.emit('stale')
  const calls = createCalls(serviceAt, () => link, options)
  const doubts = createDoubts({ check, onFailure: refreshPages, session: () => calls.session.signal })
  if (options.ssr) doubts.ask = doubts.askUnlessEchoed = noop
  const ledger = createLedger(local, options, doubts)
  const events = createEvents({
    records,
    ledger,
    options,
    keyOfRow,
    onBlankEvent: refreshPages,
    afterBatch: local.eviction.trim,
    isOutdated: (params) => clearsOnLogout && !!link?.isFormer(params),
  })
  const transport = () => transportOf(serviceAt())
  const context: SyncContext = {
    local,
    options,
    calls,
    ledger,
    events,
    doubts,
    pagination,
    transport,
    keyOfRow,
    refreshPages,
  }
  const openRecords = createOpenRecords(records, options, doubts)
  const reads = createReads(context, openRecords)
  const writes = createWrites(context)
  events.applied.on(({ row }) => openRecords.afterEvent(records.keyOf(row)!))

  async function check(id: unknown) {
    const key = keyOfId(id)
    // A path with placeholders cannot be asked without a route, which for a new record only the pages and gets know.
    if (bound?.path?.includes(':') && !records.get(key)?.route) {
      doubted.emit(key)
      return refreshPages()
    }
    const wasKnown = !!records.get(key)
    try {
      await reads.check(id)
    } finally {
      // The pages learn nothing from a record that the store did not have, unless it is still removed.
      if (!wasKnown && !ledger.removals.has(key)) refreshPages()
    }
  }

  /** A row that a Model stores while its own row arrives is as old as that one, and must not undo newer news. */
  function addRow(row: unknown): Entry {
    const since = arrivalSince()
    const id = since && isStruct(row) && !entryOf(row) ? row[records.idField] : undefined
    return id == null ? records.add(row) : ledger.embedded(keyOfId(id), row as AnyData, since!)
  }

  function onCatchUp() {
    upsets.emit('reconnect')
    checkForms()
  }

  function checkForms() {
    for (const key of records.followers.keys()) {
      const entry = records.get(key)
      if (entry && !ledger.isCurrent(entry)) openRecords.checkForm(key)
    }
  }

  function onLinkEvent(event: LinkEvent) {
    if (event.type === 'drop') {
      events.flush()
      ledger.loseTrack()
      catchUp.stop()
    } else if (event.type === 'ready') {
      calls.release()
      if (event.hasDropped) catchUp.restart(Math.random() * CATCH_UP_JITTER_MS)
    } else if (event.type === 'leave' && clearsOnLogout) {
      endSession()
      clear(true)
      userLeft.emit()
    } else if (event.type === 'expire') hasExpired = true
    else if (event.type === 'login') onLogin(event.isNew)
  }

  function onLogin(isNew: boolean) {
    if (isNew) upsets.emit('login')
    // They could not be checked after the reconnect, as nobody was signed in.
    if (isNew && hasExpired) checkForms()
    hasExpired = false
    signedIn.emit()
  }

  /** Drops the answers that are still to come, and cancels the calls that have not left. */
  function endSession() {
    calls.endSession()
    writes.clear()
    doubts.clear()
    openRecords.stopRechecks()
    events.clear()
    reads.forget()
  }

  function restart() {
    ledger.loseTrack()
    reads.forget()
    pagination.state.value = {}
    ssrGets.value = {}
    upsets.emit('reset')
  }

  function clear(expire?: boolean): void {
    local.clear(expire)
    restart()
  }

  function dispose(): void {
    isDisposed = true
    for (const stop of unbind.splice(0)) stop()
    link = undefined
    catchUp.stop()
    endSession()
    upsets.emit('end')
  }

  return {
    ...context,
    ...{ upsets, doubted, userLeft, signedIn },
    ...{ ssrGets, openRecords, reads, write: writes.write, peek, serviceAt, addRow, clear, dispose },
    link: (): Link | undefined => link,
    /** Also listens to another service, whose records share this store. */
    addEventSource: (service: FeathersService): void =>
      void (options.ssr || unbind.push(...events.subscribe(service))),
  }
}

export type Remote = ReturnType<typeof createRemote>
