import { refuse } from '../query/clean.js'
import { draftOf } from '../records/draft.js'
import { entryOf, EXPIRED, snapshot, STORED, type Entry, type Overlay } from '../records/entry.js'
import { addOverlay, removeOverlay, unsavedOf } from '../records/layers.js'
import { statusOf } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import { copy, hasOwn, isEmpty, isStruct, pick, toArray } from '../support/values.js'
import { cancelled } from './calls.js'
import type { SyncContext } from './context.js'
import { createLanes } from './lanes.js'
import type { CallParams } from './params.js'
import { planSave } from './save-plan.js'
import { arriving, tick } from './trail.js'
import { fieldsOf, takeAnswer } from './write-answers.js'

export type WriteMethod = 'create' | 'update' | 'patch' | 'remove'

interface Write {
  method: WriteMethod
  id: unknown
  data: unknown
  params: CallParams
  /** The record that it changes, if we have it. */
  entry?: Entry
  /** The instances that get the rows of the answer, in their order. */
  holders: (Entry | undefined)[]
  /** What a temp is created with. */
  whole?: AnyData
}

/** `create`, `update`, `patch` and `remove`. */
export function createWrites(context: SyncContext) {
  const { local, calls, ledger, events, doubts } = context
  const { records, pending } = local
  const lanes = createLanes()
  /** The latest save of each instance or clone, while it is out. */
  const saves = new WeakMap<Entry, Promise<unknown>>()
  const laneOf = (entry: Entry) => entry.tempId ?? entry.storeKey
  local.eviction.hold(() => [...lanes.keys()].map((key) => records.get(key)?.key ?? key))

  /** A data snapshot, since the write may wait in its lane while the caller goes on editing. */
  const plain = (data: unknown) => (entryOf(data) ? snapshot(entryOf(data)!.data) : copy(data))

  async function send({ method, id, data, params, entry, holders }: Write, session: AbortSignal) {
    const flight = ledger.trail.depart()
    const args = method === 'create' ? [data] : method === 'remove' ? [id] : [id, data]
    const creations = holders.flatMap((holder, at) =>
      holder?.isTemp ? events.expectCreation(toArray(data)[at]) : [],
    )
    let hasLeft = false
    try {
      const answer = await calls.call(method, args, params, () => {
        hasLeft = true
        flight.since = tick()
      })
      if (params.skipStore || session.aborted) return answer
      events.flush()
      const results = toArray(answer).map((row, at) => {
        const sent = Array.isArray(data) ? data[at] : data
        const answered = { method, data: sent, params, flight, holder: holders[at] }
        return arriving(flight.since, () => takeAnswer(context, row, answered))
      })
      return Array.isArray(answer) ? results : results[0]
    } catch (error) {
      const status = statusOf(error)
      if (hasLeft && !session.aborted) {
        // With no status we cannot tell whether it happened. A 404 suggests that the record is gone.
        if (id != null && (!status || (status === 404 && entry?.confirmedAt))) doubts.ask(String(id), id)
        else if (!status) context.refreshPages()
      }
      throw error
    } finally {
      for (const end of creations) end()
      ledger.trail.land(flight)
    }
  }

  /** Decides what a write is when its turn comes, since a create before it may have given an id or failed. */
  function depart(write: Write, session: AbortSignal, earlierError: unknown): Promise<unknown> | unknown {
    const { entry } = write
    if (session.aborted) throw cancelled()
    if (!entry?.isTemp) return send({ ...write, id: entry?.id ?? write.id }, session)
    if (write.method === 'remove') return (records.drop(entry), entry.record)
    // That create may have happened, and a second would make the record twice.
    if (earlierError && !statusOf(earlierError)) throw earlierError
    return send({ ...write, method: 'create', id: undefined, data: write.whole }, session)
  }

  function lay(entry: Entry, { method, data }: Write, isEager: boolean): Overlay {
    const sent = fieldsOf(data)
    const carried = copy(pick(unsavedOf(entry), (field) => hasOwn(sent, field)))
    const shows = isEager ? records.intake.convert(entry, sent, entry.data) : { ...carried }
    if (!entry.isTemp) delete shows[records.idField]
    const overlay = { sent, carried, shows, hides: isEager && method === 'remove' }
    addOverlay(entry, overlay)
    if (overlay.hides) records.setHidden(entry, true)
    return overlay
  }

  function start(write: Write, isEager: boolean, onSettled?: (isSaved: boolean) => void): Promise<unknown> {
    const { method, entry, params } = write
    const key = entry?.storeKey ?? (write.id == null ? undefined : String(write.id))
    const session = calls.session.signal
    const overlay = entry?.is(STORED) && !params.skipStore ? lay(entry, write, isEager) : undefined
    const end = pending.start(method, key)

    return lanes.enqueue(entry ? laneOf(entry) : key, async (earlierError) => {
      let isSaved = false
      try {
        const result = await depart(write, session, earlierError)
        isSaved = true
        return result
      } finally {
        if (entry && overlay) removeOverlay(entry, overlay, !isSaved)
        if (entry && overlay?.hides) records.setHidden(entry, !!entry.overlays?.some(({ hides }) => hides))
        onSettled?.(isSaved)
        end()
        queueMicrotask(local.eviction.trim)
      }
    })
  }

  /** Writes an instance or a clone. */
  function save(asked: WriteMethod, subject: Entry, params: CallParams): Promise<unknown> {
    const draft = draftOf(subject.record)
    const origin = draft?.origin ?? subject
    if (origin.is(EXPIRED)) throw cancelled()
    // A new record shows among the temps at once, and leaves again if it fails.
    const isAdded = origin.isTemp && !origin.is(STORED) && !params.skipStore
    if (isAdded) records.store(origin)
    const entry = records.get(origin.storeKey) ?? origin
    const method = !entry.isTemp ? asked : lanes.isBusy(laneOf(entry)) ? 'patch' : 'create'
    const { changes, whole } = planSave(entry, subject, draft, params)
    const data = method === 'patch' ? changes : method === 'update' && params.data ? changes : whole

    if (method === 'patch' && isEmpty(changes)) return saves.get(subject) ?? Promise.resolve(entry.record)
    const settleDraft = draft?.send(
      params.data && method !== 'create' ? [] : Object.keys({ ...data, ...changes }),
    )
    const write = { method, id: entry.id, data, whole, params, entry, holders: [origin] }
    const request = start(write, params.eager ?? !!draft, (isSaved) => {
      if (saves.get(subject) === request) saves.delete(subject)
      if (isAdded && !isSaved && entry.isTemp && !records.isFollowed(entry.key)) records.drop(entry)
      settleDraft?.(isSaved)
    })
    saves.set(subject, request)
    return request
  }

  async function write(
    method: WriteMethod,
    id: unknown,
    given: unknown,
    params: CallParams,
  ): Promise<unknown> {
    const isCreate = method === 'create'
    const subject = records.own(given)
    const key = isCreate ? undefined : local.keyOf(id)
    if (subject && (isCreate || id === undefined || key === local.keyOf(given)))
      return save(method, subject, params)
    if (isCreate && params.eager && isStruct(given)) return save(method, records.intake.build(given), params)
    if (!isCreate && id !== null && key === undefined) {
      refuse(`${method}() was given no id. Pass one, or null to reach every row that the query matches.`)
    }

    const data = Array.isArray(given)
      ? given.map(plain)
      : plain(params.data && !isCreate ? params.data : given)
    if (isCreate) {
      const holders = toArray(given).map((item) => draftOf(item)?.origin ?? records.own(item))
      const ownId = isStruct(data) ? data[records.idField] : undefined
      return start({ method, id: ownId, data, params, holders }, false)
    }

    const instance = draftOf(id)?.origin ?? records.own(id)
    const entry = (key !== undefined && records.get(key)) || instance
    if (instance?.is(EXPIRED)) throw cancelled()
    const whole = entry?.isTemp ? { ...snapshot(entry.data), ...fieldsOf(data) } : undefined
    const isNew = method !== 'remove' && entry?.isTemp && !lanes.isBusy(laneOf(entry))
    const target = isStruct(id) && key !== String(id) ? id[records.idField] : id
    return start(
      {
        method: isNew ? 'create' : method,
        id: target,
        data: isNew ? whole : data,
        whole,
        params,
        entry,
        holders: [entry],
      },
      !!params.eager,
    )
  }

  return { write, clear: lanes.clear }
}
