import { cancelled, unsent } from '../../connection/call-errors.js'
import { LANE } from '../../connection/params.js'
import { draftsOf } from '../../drafts/draft.js'
import { keyOfId } from '../../query/key.js'
import { type Entry, type PendingWrite } from '../../records/entry.js'
import { addPendingWrite, removePendingWrite, unsavedOf } from '../../records/layers.js'
import { lifelongKeyOf } from '../../records/records.js'
import { noop } from '../../support/diagnostics.js'
import { toTimeLimit, wait } from '../../support/timer.js'
import { copy, hasOwn, isEmpty, isStruct, pick } from '../../support/values.js'
import type { SyncContext } from '../context.js'
import { createLanes } from './record-queues.js'
import { isOutcomeUnknown, sendWrite, type Write } from './send-write.js'
import { fieldsOf } from './write-answers.js'

/** A record keeps its lane when it gains an id, or changes it. */
const laneOf = lifelongKeyOf

/** A write whose params have no route takes the one under which its record was fetched. */
function withRoute(write: Write): Write {
  const route = write.entry?.route
  if (!route || !isEmpty(write.params.route ?? {})) return write
  return { ...write, params: { ...write.params, route } }
}

/** A write's `timeout` also runs while it waits behind the earlier writes to its record. */
function timeInLane(limit: number) {
  const queuedAt = Date.now()
  const waiting = new AbortController()
  let hasExpired = false
  return {
    expiry: wait(limit, waiting.signal).then(() => void (hasExpired = true)),
    /** Gives the time that is left for the call, or throws if there is none. */
    end(): number {
      waiting.abort()
      const left = limit - (Date.now() - queuedAt)
      if (hasExpired || left <= 0) throw unsent(limit)
      return left
    },
  }
}

/** Takes a write from being asked for to being settled: it shows, waits for its turn, and goes out. */
export function createWriteQueue(context: SyncContext) {
  const { records, pending, eviction } = context.local
  const lanes = createLanes(context.calls.isOffline)
  eviction.hold(() => [...lanes.keys()].map((key) => records.get(key)?.key ?? key))

  /** Lays a write over its record, and returns the function that lifts it again. */
  function lay(entry: Entry, { method, data, draft }: Write, isEager: boolean) {
    const sent = fieldsOf(data)
    const carried = copy(pick(unsavedOf(entry), (field) => hasOwn(sent, field)))
    const shows = isEager ? records.intake.convert(entry, sent, entry.data) : { ...carried }
    if (!entry.isTemp) delete shows[records.idField]
    const pendingWrite: PendingWrite = { sent, carried, shows, hides: isEager && method === 'remove' }
    const settles = draftsOf(records, entry).flatMap((other) =>
      other === draft ? [] : other.sendCommits(pendingWrite),
    )
    addPendingWrite(entry, pendingWrite)
    if (method === 'remove') entry.noteOwnRemoval('started')
    if (pendingWrite.hides) records.setHidden(entry, true)

    return (isSaved: boolean) => {
      removePendingWrite(entry, pendingWrite, !isSaved)
      for (const settle of settles) settle(isSaved)
      if (method === 'remove' && !isSaved) entry.noteOwnRemoval('failed')
      if (pendingWrite.hides) records.setHidden(entry, !!entry.pendingWrites?.some(({ hides }) => hides))
    }
  }

  /** A write that waited behind a change of id must not send the old one, which would change it back. */
  function withCurrentId(data: unknown, askedId: unknown, id: unknown): unknown {
    const { idField } = records
    const hasMoved = askedId != null && keyOfId(askedId) !== keyOfId(id)
    const holdsOldId = hasMoved && isStruct(data) && keyOfId(data[idField]) === keyOfId(askedId)
    return holdsOldId ? { ...data, [idField]: id } : data
  }

  /** Decides what a write is when its turn comes, since a create before it may have given an id or failed. */
  async function depart(write: Write, session: AbortSignal, earlierError: unknown): Promise<unknown> {
    const { entry } = write
    if (session.aborted) throw cancelled()
    const isInDoubt = !!earlierError && isOutcomeUnknown(earlierError)
    if (!entry?.isTemp) {
      const id = entry?.id ?? write.id
      const data = write.catchUp && !isInDoubt ? write.catchUp() : write.data
      return sendWrite(context, { ...write, id, data: withCurrentId(data, write.id, id) }, session)
    }
    if (write.method === 'remove') {
      records.drop(entry, 'removed')
      return entry.record
    }
    // That create may have happened, and a second would make the record twice.
    if (isInDoubt) throw earlierError
    return sendWrite(context, { ...write, method: 'create', id: undefined, data: write.whole }, session)
  }

  /** `onSettled` runs before the next write leaves, and never before `start` has returned. */
  function start(write: Write, isEager: boolean, onSettled?: (isSaved: boolean) => void): Promise<unknown> {
    const { method, id, entry, params } = write
    const key = entry?.storeKey ?? (id == null ? undefined : keyOfId(id))
    const limit = toTimeLimit(params.timeout ?? context.options.timeout)
    const session = context.calls.session.signal
    // If the write fails, its check and its next try need the route too.
    if (entry && params.route) entry.route ??= params.route
    const lift = entry?.isStored && !params.skipStore ? lay(entry, write, isEager) : undefined
    const endPending = pending.start(method, key)

    const lane = entry ? laneOf(entry) : key
    const held = params[LANE] ?? []
    // A hook's own write must not queue behind a call that waits for that hook.
    const isFromHook = held.some((it) => it.lanes === lanes && it.key === lane) && !entry?.isTemp
    const marked = { ...write, params: { ...params, [LANE]: [...held, { lanes, key: lane }] } }

    const mustWait = !isFromHook && lane !== undefined && lanes.isBusy(lane)
    const inLane = limit && mustWait ? timeInLane(limit) : undefined

    async function takeTurn(earlierError?: unknown) {
      let isSaved = false
      try {
        if (inLane) marked.params.timeout = inLane.end()
        const result = await depart(withRoute(marked), session, earlierError)
        isSaved = true
        return result
      } finally {
        lift?.(isSaved)
        onSettled?.(isSaved)
        endPending()
        eviction.trimSoon()
      }
    }

    const request = lanes.enqueue(isFromHook ? undefined : lane, takeTurn, inLane?.expiry)
    // An array is created in one call, which the next write to each of its records has to wait for.
    for (const holder of entry ? [] : write.holders) {
      if (holder) lanes.enqueue(laneOf(holder), () => request).catch(noop)
    }
    return request
  }

  return {
    start,
    clear: lanes.clear,
    /** A temp is created by its first write. Those that wait behind it change the new record. */
    methodFor(entry: Entry, asked: Write['method']): Write['method'] {
      if (!entry.isTemp || asked === 'remove') return asked
      if (!lanes.isBusy(laneOf(entry))) return 'create'
      return asked === 'create' ? 'patch' : asked
    },
  }
}
