/** Works out which fields a save sends. */
import type { Params } from '../../connection/params.js'
import type { Draft } from '../../drafts/draft.js'
import { hasParts, mergeInto, mergeThreeWays, sidesAt } from '../../drafts/merge.js'
import type { Entry } from '../../records/entry.js'
import { confirmedOf, unsavedOf } from '../../records/layers.js'
import { copy, snapshot } from '../../support/copy.js'
import { equal } from '../../support/equal.js'
import { isEquivalent } from '../../support/equivalence.js'
import { hasOwn, isEmpty, mapValues, own, pick, setField, toArray } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { Write } from './write.js'

/** Lets a form convert what its save sends, while the clone keeps what was typed. */
export const CONVERT: unique symbol = Symbol()

export interface SaveParams extends Params {
  [CONVERT]?: (data: AnyData, isWhole: boolean) => AnyData
}

/** What saving an instance or a clone sends. */
export interface SavePlan {
  /** For a patch. */
  changes: AnyData
  /** For a create or an update. */
  whole: AnyData
  /** The fields that go along only because `with` names them. */
  along: string[]
}

/** The fields that `diff` or `with` names. A dotted path stands for the field that it leads into. */
function fieldsNamedBy(option: Params['diff']): string[] | undefined {
  if (isStruct(option)) return Object.keys(option)
  if (option && option !== true) return toArray(option).flatMap((path) => [path, path.split('.')[0]])
}

/** `subject` is what the caller holds: the record, its clone, or an instance that is not in the store. */
export function planSave(
  record: Entry,
  subject: Entry,
  draft: Draft | undefined,
  params: SaveParams,
): SavePlan {
  for (const option of [params.diff, params.with]) {
    if (params.data || !isStruct(option)) continue
    for (const field in option) setField(subject.record, field, copy(option[field]))
  }
  draft?.withdrawCommits()

  const { idField } = record.owner
  const isSendable = (field: string, value: unknown) =>
    field === idField ? value != null : value !== undefined
  const held = pick(snapshot(draft?.input ?? subject.data), isSendable)
  // An instance outside the store has nothing to be compared with.
  const isLoose = !draft && (subject !== record || !record.key)
  const edits = isLoose ? held : { ...copy(unsavedOf(record)), ...draft?.unsent() }
  const whole = pick({ ...held, ...edits, ...copy(params.data) }, isSendable)
  if (params.data) return { changes: copy(params.data), whole, along: [] }

  const compared = fieldsNamedBy(params.diff)
  const always = fieldsNamedBy(params.with) ?? []
  const isNeverSent = !draft && !record.isTemp && record.isUnsent && isEmpty(edits)
  const sendsAll = params.diff === false || (isNeverSent && !compared)
  const changes = {
    ...pick(held, (field) => sendsAll || always.includes(field)),
    ...pick(edits, (field) => compared?.includes(field) ?? true),
  }
  const along = isStruct(params.with) ? [] : always.filter((field) => !hasOwn(edits, field))
  // JSON would leave out a field that is `undefined`.
  const patch = mapValues(changes, (value) => value ?? null)
  const convert = params[CONVERT]
  if (!convert) return { changes: patch, whole, along }
  return { changes: convert(patch, false), whole: convert(whole, true), along }
}

/**
 * An object or an array goes whole, and so with parts that the user left alone. For a save that waits behind others, this gives
 * the function that brings those parts up to date: others may change them meanwhile, or the earlier writes may fail.
 */
export function planCatchUp(
  record: Entry,
  changes: AnyData,
  draft: Draft | undefined,
  params: SaveParams,
): NonNullable<Write['catchUp']> {
  const earlier = record.pendingWrites!
  const objectsOf = (data: AnyData) =>
    pick(data, (field, value) => hasParts(value) && hasParts(own(changes, field)))
  const objects = objectsOf(changes)
  const confirmed = snapshot(confirmedOf(record))
  const expected = Object.assign({ ...confirmed }, ...earlier.map(({ sent }) => sent))
  // The user's own part goes whatever becomes of the earlier writes: the commits that those carry, and
  // all that the clone has changed since its baseline or since any of its saves.
  const carried = pick(objects, (field) => earlier.some((write) => hasOwn(write.carried, field)))
  const input = draft ? copy(objectsOf(draft.input)) : {}
  const typed = params[CONVERT]?.(input, false) ?? input
  const layers = [
    [objects, expected],
    [carried, confirmed],
    ...(draft?.versions ?? []).map((it) => [typed, it]),
  ]

  return (withRealIds) => {
    const merged = layers.reduce(
      (theirs, [mine, base]) => ({ ...theirs, ...mergeInto(theirs, withRealIds(mine), withRealIds(base)) }),
      confirmedOf(record),
    )
    return { ...changes, ...pick(merged, (field) => hasOwn(objects, field)) }
  }
}

/**
 * What a save from a clone expects the server to hold in the fields that it sends: the clone's baseline where the
 * user has changed something, and elsewhere the values that the save has taken from the record.
 */
export function planBaseline(record: Entry, data: AnyData, draft: Draft) {
  const typed = snapshot(draft.input)
  const unsaved = unsavedOf(record)
  const edits = { ...unsaved, ...draft.unsent() }
  const beingSaved: AnyData = Object.assign({}, ...(record.pendingWrites ?? []).map(({ sent }) => sent))
  const expected = copy({ ...confirmedOf(record), ...beingSaved })
  const seen = draft.seenByNow()

  function currentBaseline(): AnyData {
    const started = seen()
    return mapValues(data, (_, field) => {
      const sides = sidesAt(field, typed, started, expected)
      // A clone that was made after a commit started from a value that the server never had.
      if (hasOwn(unsaved, field) && isEquivalent(sides.mine, unsaved[field])) return sides.theirs ?? null
      return copy(hasOwn(edits, field) ? mergeThreeWays(sides) : sides.mine) ?? null
    })
  }

  const afterEarlierWrites = pick(expected, (field) => hasOwn(data, field) && hasOwn(beingSaved, field))
  return { baseline: { ...currentBaseline(), ...afterEarlierWrites }, currentBaseline }
}

/** The fields of a clone that a save covers. `params.data` covers those in which it equals the clone. */
export function fieldsSaved(clone: Entry, data: AnyData, params: Params): string[] {
  const isCovered = (field: string) => equal(own(clone.data, field) ?? null, data[field] ?? null)
  return Object.keys(data).filter((field) => !params.data || isCovered(field))
}
