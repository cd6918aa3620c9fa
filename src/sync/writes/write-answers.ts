/** Brings the answer to a write into the store, whether it is the record, part of it, or no record at all. */
import { VIA, type CallParams } from '../../connection/params.js'
import { draftsOf } from '../../drafts/draft.js'
import { keyOfId } from '../../query/key.js'
import type { Entry } from '../../records/entry.js'
import { confirmedOf } from '../../records/layers.js'
import { equal } from '../../support/equal.js'
import { hasOwn, isObject, mapValues, own, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { isContainer, isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import type { Flight } from '../ordering/journal.js'
import { isIdOnly } from '../ordering/rows.js'
import { decideField, emptyShapeOf, isBareId, type FieldFate } from './answer-plan.js'

/** The keys of a write that set a field, as opposed to operators and dotted paths. */
export const fieldsOf = (data: unknown): AnyData =>
  isStruct(data) ? pick(data, (key) => !/^\$|\./.test(key)) : {}

/** A write that the server has answered, or one row of a multi write. */
export interface Answered {
  method: string
  /** The id that the write named, if any. */
  id?: unknown
  data: unknown
  params: CallParams
  flight: Flight
  /** The record that the write named, if we had it. */
  target?: Entry
  /** The instance that the caller holds for the record, if any. */
  instance?: Entry
  /** It saves an instance or a clone. */
  isSave?: boolean
  /** It saves a clone. */
  isFromClone?: boolean
}

/** An answer as a row with an id, or as the id alone where only the write tells which record it is. */
function rowOfAnswer(context: SyncContext, answer: unknown, write: Answered): AnyData | undefined {
  const { records } = context.local
  const given = isObject(answer) && !isBareId(answer) ? records.identity.withId(answer) : undefined
  const { idField } = records
  if (given?.[idField] != null) return given

  const isCreation = write.method === 'create'
  const sent = fieldsOf(write.data)
  const named = isCreation || write.id != null ? (sent[idField] ?? write.id) : undefined
  // Where the write names its record, a bare number may as well be a count of rows.
  if (named != null) return { [idField]: named }
  const [other] = records.rawItems.values()
  if (isBareId(answer, other?.id)) return { [idField]: answer }
  return isCreation ? context.events.findCreation(sent) : undefined
}

/** Takes one row of a write's answer. Gives the record for it, or the answer itself where that says more. */
export function takeAnswer(context: SyncContext, answer: unknown, write: Answered): unknown {
  const { records } = context.local
  const { method, instance, params } = write
  const row = rowOfAnswer(context, answer, write)
  if (!row) {
    takeNameless(context, answer, write)
    return answer
  }

  const key = keyOfId(row[records.idField])
  const isMove = moveIfRenamed(context, row, write)
  const isAdopted = !isMove && adopt(context, row, write)
  const entry = records.get(key)
  if (method === 'remove') {
    context.reconciler.applyWriteAnswer(key, row, write.flight, {
      method,
      sent: {},
      assumed: {},
      isPartial: false,
    })
  } else if (!entry && method !== 'create' && isIdOnly(row, records.idField)) {
    // The sent fields are only part of a record that we do not have.
    context.reconciler.applyBareId(key, row, write.flight.since)
  } else takeFields(context, row, write, { isMove, isAdopted })

  const stored = records.get(key)
  if (stored && params.route) stored.route = params.route
  context.afterWrite(key)
  const known = stored ?? entry ?? instance
  const hasOwnNews = isStruct(answer) && answer[records.idField] == null && isIdOnly(row, records.idField)
  if ((hasOwnNews && !write.isSave) || (!known && !isObject(answer))) return answer
  return records.use(known ?? records.intake.build(row)).record
}

/** Makes the caller's new instance the stored record. Tells whether it did. */
function adopt({ local: { records } }: SyncContext, row: AnyData, { method, instance }: Answered): boolean {
  const known = records.get(keyOfId(row[records.idField]))
  const isNew = instance?.isTemp || (!known && (method === 'create' || !instance?.key))
  if (!instance || instance === known || method === 'remove' || !isNew) return false
  records.identify(instance, row[records.idField])
  // The record came in under its id before the answer named it.
  if (known) records.merge(instance, confirmedOf(known))
  if (known?.hasHadWrite) instance.noteWrite(known.hasHadLaterWrite ? 'later' : 'creation')
  return true
}

/** Moves a record whose write has changed its id. Tells whether it did. */
function moveIfRenamed(context: SyncContext, row: AnyData, write: Answered): boolean {
  const { records } = context.local
  const { method, id, params, flight } = write
  const newId = row[records.idField]
  if (id == null || (method !== 'patch' && method !== 'update') || keyOfId(id) === keyOfId(newId))
    return false

  const oldKey = keyOfId(id)
  const entry = records.get(oldKey) ?? (write.target?.key === oldKey ? write.target : undefined)
  // An alias such as `me` has no record of its own, and another service may answer with a row of its own.
  const sentId = fieldsOf(write.data)[records.idField]
  const wasAsked = sentId != null && keyOfId(sentId) !== oldKey
  if (!wasAsked && (!entry || params[VIA])) return false

  context.refreshPages()
  if (!entry) return false
  const moved = records.hydrate(entry)
  const before = { ...confirmedOf(moved) }
  const known = records.get(keyOfId(newId))
  const idle = draftsOf(records, moved).filter(({ copy }) => keyOfId(copy.data[records.idField]) === oldKey)
  records.identify(moved, newId)
  moved.noteNewId(known)
  for (const draft of idle) {
    draft.copy.write(records.idField, newId)
    draft.send([records.idField])(true)
  }
  context.reconciler.applyIdChange(oldKey, before, flight)
  return true
}

/** Confirms what the answer shows, and settles each sent field that it lacks. */
function takeFields(
  { local: { records }, reconciler, checks, options }: SyncContext,
  row: AnyData,
  { method, data, params, flight, instance, isFromClone }: Answered,
  { isMove, isAdopted }: { isMove: boolean; isAdopted: boolean },
) {
  const { assumptions } = reconciler
  const id = row[records.idField]
  const key = keyOfId(id)
  const known = records.get(key)
  const before = known ? { ...confirmedOf(known) } : {}
  const isAppMade = isAdopted || !!known?.isUnsent
  const isTrimmed = !!params.query?.$select
  const isRecord = !isIdOnly(row, records.idField)
  const isPartial = isTrimmed || !isRecord
  // A record from storage, a server render or a sign-in holds fields that no answer of this service has shown us.
  const mayHaveBeenShown = (field: string) =>
    !!known && !isAppMade && hasOwn(before, field) && (!known.confirmedAt || !!before[field])

  const sent = fieldsOf(data)
  const lacking = pick(sent, (field, value) => value !== undefined && !hasOwn(row, field))
  // The server sets the version, and a guess at it could make its next row look old.
  if (options.versionField) delete lacking[options.versionField]
  const fates = mapValues(lacking, (_, field) =>
    decideField({
      wasShown: assumptions.isShown(field),
      isInconclusive: isPartial || mayHaveBeenShown(field),
      isOnScreen: known ? !!isFromClone || hasOwn(known.data, field) : !isTrimmed,
    }),
  )
  const withFate = (fate: FieldFate) => pick(lacking, (field) => fates[field] === fate)
  const [assumed, withheld] = [withFate('assumed'), withFate('withheld')]
  const unset = isStruct(data) && isStruct(data.$unset) ? fieldsOf(data.$unset) : {}

  // Only what was sent can tell the echo of a write whose answer shows nothing.
  reconciler.applyWriteAnswer(key, isRecord ? row : { ...assumed, ...row }, flight, {
    method,
    sent,
    assumed: { ...assumed, ...withheld, ...mapValues(unset, () => undefined) },
    isPartial,
    isMove,
  })

  /** Takes from an instance that the app filled what the server has not shown, also if a hook kept it back. */
  function dropUnshown(entry: Entry) {
    const isOurs = (field: string) => method === 'create' || hasOwn(sent, field)
    const isKept = (field: string) =>
      assumptions.isShown(field) || (entry === known && hasOwn(withheld, field))
    const blanks = mapValues(
      pick(entry === known ? before : confirmedOf(entry), (field) => isOurs(field) && !isKept(field)),
      (value, field) => (isFormBranch(value, field) ? emptyShapeOf(value) : undefined),
    )
    records.forget(entry, blanks)
  }
  const isFormBranch = (value: unknown, field: string): value is AnyData =>
    !!isFromClone && isContainer(value) && !equal(value, sent[field])

  if (known && isAppMade) dropUnshown(known)
  if (instance && !instance.key && !instance.isStored) {
    records.merge(instance, row)
    if (!isPartial) dropUnshown(instance)
  }

  const entry = records.get(key)
  const isSettled = isRecord && Object.values(fates).every((fate) => fate === 'dropped')
  if (!entry || isSettled) return
  // An update drops the fields that it did not send, unless the server keeps them.
  const doubted = method === 'update' && isPartial ? { ...before, ...assumed } : assumed
  const beneath = mapValues(withheld, (_, field) => (isAppMade ? undefined : own(before, field)))
  assumptions.wait(entry, Object.keys(doubted), beneath)
  checks.request(key, id)
}

/** A write has happened, and nothing tells to which record. Only the pages can find it. */
function takeNameless(context: SyncContext, answer: unknown, { method, data, instance }: Answered) {
  const { records } = context.local
  const { assumptions } = context.reconciler
  // In development this warns of a wrong `idField`.
  if (isStruct(answer)) context.keyOfRow(answer)
  context.refreshPages()
  if (method !== 'create' || !instance?.isTemp || !assumptions.hasShownAny()) return
  const sent = fieldsOf(data)
  const unshown = pick(sent, (field) => !assumptions.isShown(field))
  records.merge(
    instance,
    pick(sent, (field) => assumptions.isShown(field)),
  )
  records.forget(
    instance,
    mapValues(unshown, () => undefined),
  )
}

/** A multi write was answered with no rows, so each stored record that it may have reached is fetched. */
export function checkMatches({ local, checks, refreshPages }: SyncContext, params: CallParams): void {
  const { $limit, $skip, ...query } = params.query ?? {}
  refreshPages()
  let matches: Entry[]
  try {
    matches = local.findInStore({ query }).data.flatMap((record) => local.records.own(record) ?? [])
  } catch {
    // The query has an operator that only the server knows.
    matches = local.records.confirmedItems()
  }
  for (const entry of matches) if (!entry.isUnsent) checks.request(entry.key, entry.id)
}
