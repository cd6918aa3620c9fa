import { ref } from 'vue'
import { createCalls } from '../connection/calls.js'
import { connectionOf, type Connection, type ConnectionChange } from '../connection/connection.js'
import { contextOf, transportOf, type FeathersClient, type FeathersService } from '../connection/feathers.js'
import type { LocalStore } from '../local/local-store.js'
import { keyOfId } from '../query/key.js'
import { entryOf, type Entry } from '../records/entry.js'
import { noop, warn } from '../support/diagnostics.js'
import { createSignal } from '../support/signal.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { isObject, isStruct } from '../support/values.js'
import type { SyncContext } from '../sync/context.js'
import { createEvents } from '../sync/events.js'
import type { SyncOptions } from '../sync/options.js'
import { currentAsOf } from '../sync/ordering/journal.js'
import { createReconciler } from '../sync/ordering/reconciler.js'
import { createOpenRecords } from '../sync/reads/open-records.js'
import { createPagination } from '../sync/reads/pagination.js'
import { createReads } from '../sync/reads/reads.js'
import { createRecordChecks } from '../sync/reads/record-checks.js'
import type { Seam } from '../sync/seam.js'
import { createWrites } from '../sync/writes/writes.js'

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
export type StoreNotice = 'stale' | 'reconnect' | 'login' | 'reset' | 'restored' | 'end'

/** Keeps a local store in step with a service. */
export function createRemote(local: LocalStore, options: SyncOptions, seam: Seam, locate: () => Endpoint) {
  const { records } = local
  const clearsOnLogout = options.clearOnLogout !== false
  const notices = createSignal<StoreNotice>()
  /** The key of a record that only a get with its route can check. */
  const doubted = createSignal<string>()
  const pagination = createPagination(!!options.ssr)
  /** The gets of a server render that the browser has not yet taken over. */
  const ssrGets = ref<Record<string, SsrGet>>({})
  const catchUp = createTimer(onCatchUp)
  let bound: Endpoint | undefined
  let connection: Connection | undefined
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
      connection = bound.client && connectionOf(bound.client)
      unbind = [...events.subscribe(bound.service), connection?.on(onConnectionChange) ?? noop]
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

  const refreshPages = () => notices.emit('stale')
  const calls = createCalls(serviceAt, () => connection, options, seam.requests.emit)
  const checks = createRecordChecks({ check, onFailure: refreshPages, session: () => calls.session.signal })
  if (options.ssr) checks.request = checks.requestUnlessEchoed = noop
  const reconciler = createReconciler(local, options, checks, seam)
  const events = createEvents({
    records,
    reconciler,
    options,
    seam,
    keyOfRow,
    onBlankEvent: refreshPages,
    afterBatch: local.eviction.trim,
    isOutdated: (params) => clearsOnLogout && !!connection?.isFormer(params),
  })
  const transport = () => transportOf(serviceAt())
  const context: SyncContext = {
    local,
    options,
    seam,
    calls,
    reconciler,
    events,
    checks,
    pagination,
    transport,
    keyOfRow,
    refreshPages,
  }
  const openRecords = createOpenRecords(records, options, checks)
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
      if (!wasKnown && !reconciler.tombstones.has(key)) refreshPages()
    }
  }

  /** A row that a Model stores while its own row arrives is as old as that one, and must not undo newer news. */
  function addRow(row: unknown): Entry {
    const since = currentAsOf()
    const id = since && isStruct(row) && !entryOf(row) ? row[records.idField] : undefined
    return id == null ? records.add(row) : reconciler.applyEmbedded(keyOfId(id), row as AnyData, since!)
  }

  function onCatchUp() {
    notices.emit('reconnect')
    checkForms()
  }

  function checkForms() {
    for (const key of records.followers.keys()) {
      const entry = records.get(key)
      if (entry && !reconciler.isCurrent(entry)) openRecords.checkForm(key)
    }
  }

  function onConnectionChange(event: ConnectionChange) {
    if (event.type === 'drop') {
      events.flush()
      reconciler.distrustAll()
      catchUp.stop()
    } else if (event.type === 'ready') {
      calls.release()
      if (event.hasDropped) catchUp.restart(Math.random() * CATCH_UP_JITTER_MS)
    } else if (event.type === 'leave' && clearsOnLogout) {
      endSession()
      clear(true)
      seam.userLeft.emit()
    } else if (event.type === 'expire') hasExpired = true
    else if (event.type === 'login') onLogin(event.isNew)
  }

  function onLogin(isNew: boolean) {
    if (isNew) notices.emit('login')
    // They could not be checked after the reconnect, as nobody was signed in.
    if (isNew && hasExpired) checkForms()
    hasExpired = false
    seam.signedIn.emit()
  }

  /** Drops the answers that are still to come, and cancels the calls that have not left. */
  function endSession() {
    calls.endSession()
    writes.clear()
    checks.clear()
    openRecords.stopRechecks()
    events.clear()
    reads.forget()
  }

  function restart() {
    reconciler.distrustAll()
    reads.forget()
    pagination.state.value = {}
    ssrGets.value = {}
    notices.emit('reset')
  }

  function clear(expire?: boolean): void {
    local.clear(expire)
    restart()
  }

  function dispose(): void {
    isDisposed = true
    for (const stop of unbind.splice(0)) stop()
    connection = undefined
    catchUp.stop()
    endSession()
    notices.emit('end')
  }

  return {
    ...context,
    ...{ notices, doubted },
    ...{ ssrGets, openRecords, reads, write: writes.write, peek, serviceAt, addRow, clear, dispose },
    connection: (): Connection | undefined => connection,
    /** Also listens to another service, whose records share this store. */
    addEventSource: (service: FeathersService): void =>
      void (options.ssr || unbind.push(...events.subscribe(service))),
  }
}

export type Remote = ReturnType<typeof createRemote>
