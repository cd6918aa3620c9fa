import { createClones } from '../drafts/clones.js'
import { draftOf } from '../drafts/draft.js'
import { checkFiltered, checkParams, checkSelection } from '../mistakes/calls.js'
import { refuse } from '../query/clean.js'
import { parseQuery } from '../query/parse.js'
import { toWireQuery } from '../query/wire.js'
import type { Entry } from '../records/entry.js'
import { createEviction } from '../records/eviction.js'
import { checkRow, isInModel } from '../records/intake.js'
import { addUnsaved, confirmedOf, unsavedOf } from '../records/layers.js'
import { createPending } from '../records/pending.js'
import { Records, type RecordOptions } from '../records/records.js'
import { isRevisited } from '../records/revisit.js'
import { hasOwn, own, pick, toArray } from '../support/objects.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData, Paginated, Query } from '../support/types.js'
import { unrefReal } from '../support/vue-flags.js'
import { createLocalQueries } from '../views/local-queries.js'

interface LocalParams {
  query?: Query
  temps?: boolean
  clones?: boolean
  copies?: boolean
  paginate?: unknown
}

/** A store's records with everything that needs no server. */
export function createLocalStore(options: RecordOptions) {
  const records = new Records(options)
  const queries = createLocalQueries(records)
  const clones = createClones(records)
  const eviction = createEviction(records)

  const toClone = (record: AnyData) => clones.clone(record, undefined, { useExisting: true })
  const keyOf = (value: unknown) => draftOf(value)?.origin.key ?? records.keyOf(value)

  /** `clones` gives each record's clone. feathers-vuex's `copies` gives only those that exist already. */
  function shownFor(record: AnyData, params: LocalParams | null | undefined): AnyData {
    if (params?.clones) return toClone(record)
    return (params?.copies && clones.shared.get(keyOf(record)!)?.record) || record
  }

  function findInStore(source?: unknown): Paginated<AnyData> {
    const params = unwrap<LocalParams | null>(source) ?? {}
    if (process.env.NODE_ENV !== 'production') checkParams(records, params)
    let result = queries.find(params.query, !!params.temps)
    if (process.env.NODE_ENV !== 'production') checkFiltered(records, params, result.data)
    if (params.clones || params.copies)
      result = { ...result, data: result.data.map((it) => shownFor(it, params)) }
    return params.paginate === false ? ({ data: result.data } as Paginated<AnyData>) : result
  }

  function countInStore(source?: unknown): number {
    const params = unwrap<LocalParams | null>(source)
    if (process.env.NODE_ENV !== 'production') checkParams(records, params)
    return queries.find({ ...params?.query, $skip: 0, $limit: 0 }, !!params?.temps).total
  }

  function getFromStore(id: unknown, params?: unknown): AnyData | null {
    const key = keyOf(unwrap(id))
    const entry = key !== undefined && records.lookUp(key)
    if (!entry) return null
    return shownFor(records.use(entry).record, unwrap<LocalParams | null>(params))
  }

  /**
   * The entry for a row that must not be stored. A Model that stores its embedded rows runs again on each change
   * and each clone, and storing them again would undo later changes or bring back a record that has left.
   */
  function alreadyTaken(row: AnyData): Entry | undefined {
    const entry = records.own(row)
    if (entry && (entry.life === 'expired' || (entry.key && isInModel()))) return entry
    if (!isRevisited(entry?.data ?? row, records.idField)) return
    const key = records.keyOf(row)
    const known = records.get(key!)
    if (known) return records.hydrate(known)
    return entry ?? records.intake.withoutCycles(key, row, (fields) => records.intake.build(fields))
  }

  /** Gives one result for one value, and an array for an array. */
  function addToStore(data: unknown, add = (row: unknown) => records.add(row)): AnyData | AnyData[] {
    // All are checked first, so that one bad row stores none.
    const rows = toArray(data).map(unrefReal) as AnyData[]
    rows.forEach(checkRow)
    const entries = rows.map((row) =>
      draftOf(row) ? records.own(clones.commit(row))! : (alreadyTaken(row) ?? add(row)),
    )
    eviction.trim()
    return Array.isArray(data) ? entries.map((entry) => entry.record) : entries[0].record
  }

  /** The records that an id, a record, a list of either, or else the query in `params` names. */
  function select(target: unknown, source: unknown): Entry[] {
    if (target != null) return toArray(target).flatMap((item) => records.get(keyOf(item)!) ?? [])
    const params = unwrap<LocalParams | null>(source)
    if (target === undefined || !params?.query) return []
    const [ignored] = parseQuery(
      toWireQuery(params.query, { transport: 'local', isMultiWrite: true }),
      options,
    ).ignored
    if (ignored)
      refuse(`The store ignores ${ignored}, so this would change more records than meant. Leave it out.`)
    return findInStore({ ...params, clones: false, copies: false }).data.map((record) => records.own(record)!)
  }

  /** A list for a list or a query, and one record for one id. */
  function asGiven(target: unknown, entries: Entry[]) {
    const found = entries.map((entry) => entry.record)
    return target === null || Array.isArray(target) ? found : (found[0] ?? null)
  }

  /** Unlike news from the server, it ends the unsaved edits of its fields even where it repeats the old values. */
  function patchEntry(known: Entry, fields: AnyData): Entry {
    const entry = records.mergeLocally(known, fields)
    for (const field in pick(unsavedOf(entry), (field) => hasOwn(fields, field))) {
      addUnsaved(entry, { [field]: own(confirmedOf(entry), field) })
    }
    return entry
  }

  function patchInStore(source: unknown, data: unknown = {}, params?: unknown) {
    const target = unwrap(source)
    const row = unwrap(data)
    checkRow(row)
    const { [records.idField]: _id, ...fields } = row
    if (process.env.NODE_ENV !== 'production') checkSelection(records, target, unwrap(params))
    const entries = select(target, params).map((entry) => patchEntry(entry, fields))
    return asGiven(target, entries)
  }

  /** A clone leaves without its record, as a Cancel button expects. */
  const toRemovable = (item: unknown) => draftOf(item)?.copy ?? records.get(keyOf(item)!) ?? []

  function removeFromStore(source?: unknown, params?: unknown) {
    const isByQuery = !!params || source === null
    const target = unwrap(source) ?? (isByQuery ? null : undefined)
    if (process.env.NODE_ENV !== 'production') checkSelection(records, target, unwrap(params))
    const entries = target == null ? select(target, params) : toArray(target).flatMap(toRemovable)
    for (const entry of entries) {
      if (draftOf(entry.record)) clones.unshare(entry)
      else records.drop(entry)
    }
    return asGiven(target, entries)
  }

  function clear(expire?: boolean): void {
    queries.clear()
    eviction.clear()
    records.clear(expire)
  }

  return {
    records,
    clones,
    eviction,
    pending: createPending(),
    keyOf,
    toClone,
    shownFor,
    clear,
    findInStore,
    countInStore,
    getFromStore,
    addToStore,
    patchInStore,
    removeFromStore,
  }
}

export type LocalStore = ReturnType<typeof createLocalStore>
