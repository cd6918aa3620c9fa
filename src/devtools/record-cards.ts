/** The text that the panel shows for records. It reads beneath their proxies, so the store does not count them as used. */
import type { DraftFollower } from '../drafts/draft.js'
import { inputHoldersOf } from '../engine/open-forms.js'
import type { Entry } from '../records/entry.js'
import { confirmedOf, unsavedOf } from '../records/layers.js'
import type { Records } from '../records/records.js'
import { hasOwn, isEmpty } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { matches } from './filter.js'
import { firstById } from './id-order.js'
import type { Store } from './stores.js'
import { fieldText, shorten, toText } from './text.js'

const SHOWN_RECORDS = 25
const SHOWN_FIELDS = 60

/** A field's values. There may be several pending writes, and several forms. */
export interface FieldRow {
  field: string
  confirmed: string[]
  pending: string[]
  unsaved: string[]
  input: string[]
}

export interface RecordCard {
  key: string
  name: string
  marks: string[]
  preview: string
  fields: FieldRow[]
  hiddenFields: number
}

export interface StoreCard {
  service: string
  count: number
  records: RecordCard[]
  hasMore: boolean
}

/** What each clone has that its record lacks, by record. Reactive. */
function inputByRecord({ followers }: Records): Map<Entry, AnyData[]> {
  const input = new Map<Entry, AnyData[]>()
  for (const { draft } of [...followers.values()].flatMap((set): DraftFollower[] => [...set])) {
    if (!draft || draft.origin.life === 'expired') continue
    const { origin, changes } = draft
    if (!isEmpty(changes)) input.set(origin, [...(input.get(origin) ?? []), changes])
  }
  return input
}

function describeRecord(entry: Entry, input: AnyData[] = []): RecordCard {
  const confirmed = entry.isTemp ? [] : [confirmedOf(entry)]
  const pending = (entry.pendingWrites ?? []).map(({ sent }) => sent)
  // The server has confirmed nothing of a new record.
  const unsaved = [entry.isTemp && !pending.length ? entry.data : unsavedOf(entry)]
  const changed = new Set([...pending, ...unsaved, ...input].flatMap(Object.keys))
  const all = [...new Set([...Object.keys(confirmedOf(entry)), ...changed])]
  const fields = all.filter((field, at) => at < SHOWN_FIELDS || changed.has(field)).slice(0, SHOWN_FIELDS * 2)
  const valuesOf = (layers: AnyData[], field: string) =>
    layers.filter((layer) => hasOwn(layer, field)).map((layer) => fieldText(layer, field))
  const marks = {
    new: entry.isTemp,
    'being removed': entry.life === 'hidden',
    'not in the store': !entry.isStored,
    pending: pending.length > 0,
    unsaved: !isEmpty(unsaved[0]),
    'form input': input.length > 0,
  }
  return {
    key: entry.key,
    name: entry.isTemp ? 'no id' : shorten(entry.key, 40),
    marks: Object.entries(marks).flatMap(([mark, isOn]) => (isOn ? mark : [])),
    preview: toText(entry.data),
    fields: fields.map((field) => ({
      field: shorten(field),
      confirmed: valuesOf(confirmed, field),
      pending: valuesOf(pending, field),
      unsaved: valuesOf(unsaved, field),
      input: valuesOf(input, field),
    })),
    hiddenFields: all.length - fields.length,
  }
}

/** The first records that match, starting with those that differ from the server's, and then by id. Reactive. */
export function describeStore({ engine, path }: Store, words: string[]): StoreCard {
  const { records, clones } = engine.local
  records.log.track()
  // Forms and clones come and go with no change to a record.
  void [inputHoldersOf(engine).size, clones.shared.size]
  const input = inputByRecord(records)
  const stored = records.confirmedItems()
  const edited = [...input.keys(), ...records.rawTemps.values(), ...stored.filter(({ base }) => base)]
  const named = words.flatMap((word) => records.get(word) ?? [])

  const isWanted = (entry: Entry) => matches([path, entry.key, entry.data, input.get(entry)], words)
  const found = new Set<Entry>()
  for (const entry of named.concat(edited)) {
    if (isWanted(entry)) found.add(entry)
    if (found.size > SHOWN_RECORDS) break
  }
  for (const entry of firstById(stored, SHOWN_RECORDS + 1, isWanted)) found.add(entry)
  return {
    service: path,
    count: stored.length + records.rawTemps.size,
    records: [...found].slice(0, SHOWN_RECORDS).map((entry) => describeRecord(entry, input.get(entry))),
    hasMore: found.size > SHOWN_RECORDS,
  }
}
