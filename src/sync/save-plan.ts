import type { Draft } from '../records/draft.js'
import { setField, snapshot, UNSENT, type Entry } from '../records/entry.js'
import { unsavedOf } from '../records/layers.js'
import type { AnyData } from '../support/types.js'
import { copy, isEmpty, isStruct, mapValues, pick, toArray } from '../support/values.js'
import type { Params } from './params.js'

/** What saving an instance or a clone sends. */
export interface SavePlan {
  /** For a patch. */
  changes: AnyData
  /** For a create or an update. */
  whole: AnyData
}

const namesIn = (option: Params['diff']): string[] | undefined =>
  isStruct(option)
    ? Object.keys(option)
    : typeof option === 'boolean' || !option
      ? undefined
      : toArray(option)

/** `subject` is what the caller holds: the record, its clone, or an instance that is not in the store. */
export function planSave(record: Entry, subject: Entry, draft: Draft | undefined, params: Params): SavePlan {
  for (const option of params.data ? [] : [params.diff, params.with]) {
    if (isStruct(option)) for (const field in option) setField(subject.record, field, copy(option[field]))
  }

  draft?.withdrawCommits()
  const held = snapshot(subject.data)
  const isLoose = !draft && (subject !== record || !record.key)
  const unsaved = isLoose ? held : copy(unsavedOf(record))
  let changes = { ...unsaved, ...draft?.unsent() }
  const whole = pick({ ...held, ...changes, ...params.data }, (_, value) => value !== undefined)
  if (params.data) return { changes: copy(params.data), whole }

  const compared = namesIn(params.diff)
  if (compared) changes = pick(changes, (field) => compared.includes(field))
  else if (params.diff === false || (!draft && isEmpty(changes) && record.is(UNSENT)))
    changes = { ...held, ...changes }
  const always = namesIn(params.with) ?? []
  changes = { ...pick(held, (field) => always.includes(field)), ...changes }
  return { changes: mapValues(changes, (value) => value ?? null), whole }
}
