/** Puts together the parts that keep a store in step with its service, and tells them what the connection does. */
import { ref } from 'vue'
import { createCalls } from '../connection/calls.js'
import type { Connection, ConnectionChange } from '../connection/connection.js'
import { transportOf } from '../connection/feathers-internals.js'
import { greeterOf } from '../connection/greeting.js'
import type { LocalStore } from '../local/local-store.js'
import { checkRowWithoutId } from '../mistakes/ids.js'
import { createOpenPages } from '../pages/open-pages.js'
import type { PageContext, StoreNotice } from '../pages/page-context.js'
import { keyOfId } from '../query/key.js'
import { entryOf, type Entry } from '../records/entry.js'
import { noop } from '../support/diagnostics.js'
import { isObject } from '../support/objects.js'
import { createSignal } from '../support/signal.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import type { SyncContext } from '../sync/context.js'
import { createEvents } from '../sync/events.js'
import type { SyncOptions } from '../sync/options.js'
import { currentAsOf, tick } from '../sync/ordering/clock.js'
import { createReconciler } from '../sync/ordering/reconciler.js'
import { createOpenRecords, type Viewer } from '../sync/reads/open-records.js'
import { createPagination } from '../sync/reads/pagination.js'
import { createReads } from '../sync/reads/reads.js'
import { createRecordChecks } from '../sync/reads/record-checks.js'
import type { Seam } from '../sync/seam.js'
import { siblingsOf, type Sibling } from '../sync/siblings.js'
import { createWrites } from '../sync/writes/writes.js'
import { createEndpointBinding, type Endpoint } from './endpoint.js'

/** Clients that reconnect together spread their requests over this long. */
const CATCH_UP_JITTER_MS = 1000

/** What a server render's get found: the key of its record, or the message of a 404. */
export interface SsrGet {
  key?: string
  notFound?: string
  /** An answer that has no id, and so is in no store. */
  row?: AnyData
  queriedAt: number
}

export interface OpenGet extends Viewer {
  recheckLater(): void
  /** Whether it fetched this record with a route, and so can check it where the store cannot. */
  knowsRouteOf(key: string): boolean
}

export interface RemoteParts {
  engine: object
  local: LocalStore
  options: SyncOptions
  seam: Seam
  locate(): Endpoint
  /** The store's own actions, through which pages fetch. */
  finder: Pick<PageContext, 'find' | 'count'>
}

export function createRemote({ engine, local, options, seam, locate, finder }: RemoteParts) {
  const { records } = local
  const isSsr = !!options.ssr
  const clearsOnLogout = options.clearOnLogout !== false
  const notices = createSignal<StoreNotice>()
  const pagination = createPagination(isSsr)
  /** The gets of a server render that the browser has not yet taken over. */
  const ssrGets = ref<Record<string, SsrGet>>({})
  const openGets = new Set<OpenGet>()
  const catchUp = createTimer(onCatchUp, 'pacing')
  /** The user could not be signed in again after a drop, so their forms were not checked. */
  let hasExpired = false
  let droppedAt = 0

  const endpoint = createEndpointBinding({
    locate,
    isSsr,
    listenToService: (service) => events.subscribe(service),
    listenToConnection,
    onMove: restart,
  })
  const { connection, serviceAt } = endpoint
  const transport = () => transportOf(serviceAt())
  const isAnonymous = (): boolean => !!connection()?.isAnonymous()
  const refreshPages = () => notices.emit('stale')
  const calls = createCalls(serviceAt, connection, options, seam.requests.emit)
  const checks = createRecordChecks({
    check,
    onFailure: refreshPages,
    session: () => calls.session.signal,
    isEnabled: !isSsr,
  })
  const reconciler = createReconciler(local, options, checks, seam)
  const events = createEvents({
    records,
    reconciler,
    options,
    seam,
    keyOfRow,
    onBlankEvent: refreshPages,
    afterBatch: local.eviction.trim,
    isOutdated: (params) => clearsOnLogout && !!connection()?.isFormer(params),
  })
  const openRecords = createOpenRecords(records, options, checks)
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
    path: endpoint.path,
    greeter,
    droppedAt: () => droppedAt,
    siblings: () => siblingsOf(endpoint.peek()?.client ?? seam),
    keyOfRow,
    refreshPages,
    afterWrite: openRecords.afterWrite,
  }
  const reads = createReads(context, openRecords)
  const writes = createWrites(context)
  events.applied.on(({ row }) => openRecords.afterEvent(records.keyOf(row)!))

  const openPage = createOpenPages({
    ...finder,
    records,
    options,
    pagination,
    openRecords,
    notices,
    isAnonymous,
    decisions: seam.decisions,
    changes: reconciler.changes,
    events: events.applied,
    eviction: local.eviction,
    keyOf: local.keyOf,
    hearsAllEvents: () =>
      transport() === 'socket' && options.enableEvents !== false && options.handleEvents === undefined,
    isCurrent: reconciler.isCurrent,
    isRemoved: (key) => reconciler.isRemoved(key),
    checkRecord: (entry) => checks.request(entry.key, entry.id),
    confirmNotFound: reads.confirmNotFound,
  })

  function keyOfRow(row: unknown): string | undefined {
    if (isObject(row)) records.identity.learn(row)
    const id = isObject(row) ? row[records.idField] : undefined
    if (id != null) return keyOfId(id)
    if (process.env.NODE_ENV !== 'production') checkRowWithoutId(records, endpoint.path(), row)
  }

  async function check(id: unknown) {
    const key = keyOfId(id)
    const stored = records.get(key)
    // A path with placeholders cannot be asked without a route, which for a new record only the pages and gets know.
    if (endpoint.path()?.includes(':') && !stored?.route) {
      for (const get of [...openGets]) if (get.knowsRouteOf(key)) get.check(key)
      return refreshPages()
    }
    try {
      await reads.check(id)
    } finally {
      // A record that is new to the store comes with no former place, so the pages cannot tell where it belongs.
      if (!stored && !reconciler.isRemoved(key)) refreshPages()
    }
  }

  /** A row that a Model stores while its own row arrives is as old as that one, and must not undo later changes. */
  function addRow(row: unknown): Entry {
    const since = currentAsOf()
    const id = since && isStruct(row) && !entryOf(row) ? row[records.idField] : undefined
    return id == null ? records.add(row) : reconciler.applyEmbedded(keyOfId(id), row as AnyData, since!)
  }

  function greeter() {
    const client = options.safeWrites ? endpoint.peek()?.client : undefined
    return client && transport() !== 'local' ? greeterOf(client) : undefined
  }

  /** A socket that has greeted is told which fields each patch has set. A failure shows with the first write. */
  function greetOnSocket({ client, isOnline }: Connection) {
    if (options.safeWrites && client.io && isOnline()) greeterOf(client).greet()?.catch(noop)
  }

  function listenToConnection(to: Connection) {
    const { stores } = siblingsOf(to.client)
    const stop = to.on(onConnectionChange)
    const store: Sibling = { local, seam, engine, path: endpoint.path() }
    stores.add(store)
    greetOnSocket(to)
    return () => {
      stores.delete(store)
      stop()
    }
  }

  function onConnectionChange(change: ConnectionChange) {
    switch (change.type) {
      case 'drop':
        events.flush()
        reconciler.distrustAll()
        droppedAt = tick()
        greeter()?.forget()
        return catchUp.stop()
      case 'ready':
        greetOnSocket(connection()!)
        calls.release()
        if (change.hasDropped) catchUp.restart(Math.random() * CATCH_UP_JITTER_MS)
        else notices.emit('connect')
        return seam.connected.emit()
      case 'expire':
        hasExpired = true
        return
      case 'login':
        if (change.isNew) notices.emit('login')
        if (change.isNew && hasExpired) checkForms()
        hasExpired = false
        return seam.signedIn.emit()
      case 'leave':
        if (!clearsOnLogout) return
        endSession()
        clear(true)
        seam.userLeft.emit()
    }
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

  /** Drops the answers that are still to come, and cancels the calls that have not left. */
  function endSession() {
    calls.endSession()
    writes.clear()
    checks.clear()
    openRecords.stopRechecks()
    events.clear()
    reads.forget()
  }

  /** Forgets what the server has said, and has the open lists and gets ask again. */
  function restart() {
    reconciler.distrustAll()
    reads.forget()
    pagination.state.value = {}
    ssrGets.value = {}
    notices.emit('reset')
  }

  /** After `expire`, the records that it held can never be saved or stored again. */
  function clear(expire?: boolean): void {
    local.clear(expire)
    restart()
  }

  function dispose(): void {
    endpoint.dispose()
    catchUp.stop()
    endSession()
    notices.emit('end')
  }

  /** Returns the function that takes it off again. */
  function addOpenGet(get: OpenGet): () => void {
    openGets.add(get)
    openRecords.gets.add(get)
    return () => {
      openGets.delete(get)
      openRecords.gets.delete(get)
    }
  }

  const remote = {
    notices,
    pagination,
    ssrGets,
    connection,
    isAnonymous,
    serviceAt,
    peek: endpoint.peek,
    addEventSource: endpoint.addEventSource,
    addRow,
    addOpenGet,
    startWrite: writes.start,
    checkRecord: (key: string, id: unknown): void => checks.request(key, id),
    calls,
    events,
    reconciler,
    clear,
    dispose,
  }
  return { remote, openPage, reads, write: writes.write }
}

/** What the stores, lists and gets above the engine may do with a service. */
export type Remote = ReturnType<typeof createRemote>['remote']
