/** `create`, `update`, `patch` and `remove`: works out what each call writes, and to which record. */
import { NotFound } from '@feathersjs/errors'
import { cancelled, isClash } from '../../connection/call-errors.js'
import type { CallParams } from '../../connection/params.js'
import { draftOf } from '../../drafts/draft.js'
import { refuse } from '../../query/clean.js'
import { keyOfId } from '../../query/key.js'
import { entryOf, type Entry } from '../../records/entry.js'
import { addUnsaved, beneathEdits, unsavedOf } from '../../records/layers.js'
import { copy, snapshot } from '../../support/copy.js'
import { isEmpty, keysOfBoth, mapValues, own, pick, setField, toArray } from '../../support/objects.js'
import { refuseUnsendable } from '../../support/sendable.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { baselineShownBy } from './merge-save.js'
import { fieldsSaved, planBaseline, planCatchUp, planSave } from './save-plan.js'
import { undoTimeOf } from './undo-window.js'
import type { Write, WriteMethod } from './write.js'
import { fieldsOf } from './write-answers.js'
import { createWriteQueue } from './write-queue.js'

export type { WriteMethod }

/** A commit would hide from its clone the value that it has clashed with, and so the conflict. The clone keeps the input. */
function giveWay(entry: Entry, clash: unknown) {
  const paths = Object.keys((clash as { data: { conflicts: object } }).data.conflicts)
  const clashing = pick(unsavedOf(entry), (field) => paths.some((path) => `${path}.`.startsWith(`${field}.`)))
  if (isEmpty(clashing)) return
  const beneath = beneathEdits(entry)
  addUnsaved(
    entry,
    mapValues(clashing, (_, field) => own(beneath, field)),
  )
}

export function createWrites(context: SyncContext) {
  const { records, keyOf } = context.local
  const { originOf } = context.local.clones
  const queue = createWriteQueue(context)
  /** The latest save of each instance or clone, while it is out. */
  const saves = new WeakMap<Entry, Promise<unknown>>()
  /** New records that are in the store only because they are being saved. */
  const storedForSave = new WeakSet<Entry>()

  /** A copy of the data, since the write may wait in its queue while the caller goes on editing. */
  function detach(given: unknown): unknown {
    if (Array.isArray(given)) return given.map(detach)
    const entry = entryOf(given)
    refuseUnsendable(entry ? { ...entry.data } : given)
    const data = entry ? snapshot(entry.data) : copy(given)
    if (isStruct(data)) for (const field in data) if (records.intake.isReserved(field)) delete data[field]
    return data
  }

  /** The stored record that a save writes to. A new one shows at once, and an evicted one comes back. */
  function storeForSave(origin: Entry, method: WriteMethod, params: CallParams): Entry {
    const stored = records.get(origin.storeKey)
    if (stored || params.skipStore) return stored ?? origin
    if (origin.isTemp || (method === 'create' && params.eager)) {
      storedForSave.add(origin)
      origin.noteMadeByApp()
      return records.store(origin)
    }
    return origin.key && origin.life !== 'removed' ? records.store(origin) : origin
  }

  /** A new record whose last save has failed leaves the store again, unless it is being edited. */
  function dropIfUnsaved(entry: Entry) {
    if (entry.pendingWrites?.length || !storedForSave.delete(entry)) return
    if (entry.isUnsent && !records.isFollowed(entry.key)) records.drop(entry)
  }

  /** Writes an instance or a clone. */
  function save(asked: WriteMethod, subject: Entry, params: CallParams): Promise<unknown> {
    const draft = draftOf(subject.record)
    const origin = draft?.origin ?? subject
    if (origin.life === 'expired') throw cancelled()
    for (const given of [params.data, params.diff, params.with]) refuseUnsendable(given)
    const sendsWhole = origin.isTemp || asked === 'create' || (asked === 'update' && !params.data)
    if (sendsWhole) refuseUnsendable({ ...subject.data })
    const entry = storeForSave(origin, asked, params)
    draft?.follow(entry)

    const method = queue.methodFor(entry, asked)
    const { changes, whole, along } = planSave(entry, subject, draft, params)
    if (method === 'patch' && isEmpty(changes)) {
      // With changes, the server has the last word: a patch may restore what it only marked as removed.
      if (entry.life === 'removed')
        throw new NotFound('This record has been removed. Create it again to keep it.')
      return saves.get(subject) ?? Promise.resolve(entry.record)
    }
    // An id that the app has chosen is no mere field: without it, the server would create another record.
    const ownId = method === 'create' && entry.id != null && { [records.idField]: entry.id }
    const data = method === 'patch' || params.data ? { ...ownId, ...changes } : whole
    if (!sendsWhole) refuseUnsendable(data)

    const hasToWait = method === 'patch' && !params.data && !!entry.pendingWrites?.length
    const catchUp = hasToWait ? planCatchUp(entry, changes, draft, params) : undefined
    const isLate = (field: string) => method !== 'create' && along.includes(field)
    const edits = (fields: AnyData) => pick(fields, (field) => !isLate(field))
    const isCompared = draft && method !== 'create' && !params.data
    const write: Write = {
      method,
      id: entry.id,
      data,
      whole: method === 'create' ? data : whole,
      params,
      entry,
      instances: [origin],
      draft,
      catchUp,
      isSave: true,
      ...(isCompared && planBaseline(entry, edits(data), draft)),
      readLate: () => copy(pick(subject.data, (field, value) => isLate(field) && value !== undefined)),
      async repeat(corrections, again) {
        for (const field in corrections) setField(subject.record, field, copy(corrections[field]))
        return save(
          asked,
          subject,
          params.data ? { ...again, data: { ...params.data, ...corrections } } : again,
        )
      },
    }
    const request = queue.start(write, params.eager ?? !!draft, (isSaved, error) => {
      if (saves.get(subject) === request) saves.delete(subject)
      dropIfUnsaved(entry)
      if (draft && isClash(error)) giveWay(entry, error)
      settleDraft?.(isSaved)
      if (isClash(error)) draft?.acceptConflict(baselineShownBy(error) ?? {})
    })
    const settleDraft = draft?.send(fieldsSaved(subject, edits({ ...changes, ...data }), params))
    saves.set(subject, request)
    return request
  }

  /** Creates a plain row, or an array of rows and instances. */
  function create(given: unknown, params: CallParams) {
    if (params.eager && isStruct(given)) {
      refuseUnsendable(given)
      return save('create', records.intake.build(given), params)
    }
    const data = detach(given)
    const id = isStruct(data) ? data[records.idField] : undefined
    return queue.start({ method: 'create', id, data, params, instances: toArray(given).map(originOf) }, false)
  }

  /** In a service whose ids are objects, one that no stored record has is an id all the same. */
  function keyOfObjectId(target: unknown): string | undefined {
    const [other] = records.rawItems.values()
    const hasFieldsOf = (id: unknown) =>
      isStruct(id) && isStruct(target) && keysOfBoth(id, target).every((it) => it in id && it in target)
    return hasFieldsOf(other?.id) ? keyOfId(target) : undefined
  }

  /** Writes to the record that an id, a row or an instance names, or with `null` to all that match. */
  function change(asked: WriteMethod, target: unknown, given: unknown, params: CallParams) {
    const key = keyOf(target) ?? keyOfObjectId(target)
    if (key === undefined && target !== null) {
      refuse(`${asked}() was given no id. Pass one, or null to reach every row that the query matches.`)
    }
    const instance = originOf(target)
    if (instance?.life === 'expired') throw cancelled()
    const entry = key === undefined ? undefined : (records.get(key) ?? instance)
    const isRow = isStruct(target) && key !== keyOfId(target)
    const id = isRow ? target[records.idField] : target

    const fields = detach(params.data ?? given)
    const whole = entry?.isTemp ? { ...snapshot(entry.data), ...fieldsOf(fields) } : undefined
    const method = entry ? queue.methodFor(entry, asked) : asked
    const changes = asked === 'remove' ? undefined : fields
    const data = method === 'create' ? whole : changes
    return queue.start({ method, id, data, whole, params, entry, instances: [entry] }, !!params.eager)
  }

  async function write(method: WriteMethod, id: unknown, given: unknown, asked: CallParams) {
    const params = undoTimeOf(asked) ? { ...asked, eager: true } : asked
    const subject = records.own(given)
    // An instance is saved to its own record. For any other record it is only data.
    if (subject && (id === undefined || keyOf(id) === keyOf(given))) return save(method, subject, params)
    return method === 'create' ? create(given, params) : change(method, id, given, params)
  }

  return { write, start: queue.start, clear: queue.clear }
}
