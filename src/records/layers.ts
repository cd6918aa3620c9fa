/**
 * What a record shows is its confirmed value, then its pending writes in order, then its unsaved edits.
 * The last are not kept anywhere: they are whatever shows that the first two do not explain. So a commit
 * and a direct edit are the same thing.
 */
import type { AnyData } from '../support/types.js'
import { copy, equal, hasOwn, isEmpty, own } from '../support/values.js'
import { changesBetween } from './diff.js'
import { snapshot, type Entry, type PendingWrite } from './entry.js'

export const confirmedOf = (entry: Entry): AnyData => entry.base ?? entry.data

/** The record without its unsaved edits. */
export const beneathEdits = (entry: Entry): AnyData =>
  Object.assign({ ...confirmedOf(entry) }, ...(entry.pendingWrites ?? []).map(({ shows }) => shows))

export const unsavedOf = (entry: Entry): AnyData =>
  entry.base ? changesBetween(beneathEdits(entry), entry.data) : {}

/** The record as it will be once its pending writes, eager or not, have succeeded. */
export const expectedOf = (entry: Entry): AnyData =>
  Object.assign({ ...entry.data }, ...(entry.pendingWrites ?? []).map(({ sent }) => sent), unsavedOf(entry))

function show(entry: Entry, changes: AnyData) {
  for (const field in changes) entry.write(field, changes[field])
  if (!isEmpty(changes)) entry.owner.touch(entry)
}

function relayer(
  entry: Entry,
  change: (unsaved: AnyData, base: AnyData, pendingWrites: PendingWrite[]) => void,
) {
  const unsaved = unsavedOf(entry)
  const pendingWrites = (entry.pendingWrites ??= [])
  change(unsaved, (entry.base ??= snapshot(entry.data)), pendingWrites)
  const changes = copy(changesBetween(entry.data, { ...beneathEdits(entry), ...unsaved }))
  if (!pendingWrites.length && isEmpty(unsaved)) entry.base = entry.pendingWrites = undefined
  show(entry, changes)
}

/** Takes confirmed fields, which the caller gives up. `undefined` deletes. Tells whether any was new. */
export function confirm(entry: Entry, fields: AnyData): boolean {
  const confirmed = confirmedOf(entry)
  const news: AnyData = {}
  for (const field in fields) if (!equal(own(confirmed, field), fields[field])) news[field] = fields[field]
  if (isEmpty(news)) return false

  if (!entry.base) show(entry, news)
  else {
    relayer(entry, (unsaved, base, pendingWrites) => {
      for (const field in news) {
        if (news[field] === undefined) delete base[field]
        else base[field] = news[field]
        // An edit gives way, unless it was made during our own write of the field, and so is the newer.
        const firstWrite = pendingWrites.find(({ sent }) => hasOwn(sent, field))
        delete (firstWrite?.carried ?? unsaved)[field]
      }
    })
    // What is persisted has changed, even if what shows has not.
    entry.owner.touch(entry, false)
  }
  return true
}

export function addUnsaved(entry: Entry, fields: AnyData): void {
  relayer(entry, (unsaved) => Object.assign(unsaved, fields))
}

export function addPendingWrite(entry: Entry, pendingWrite: PendingWrite): void {
  relayer(entry, (unsaved, _base, pendingWrites) => {
    for (const field in pendingWrite.carried) delete unsaved[field]
    pendingWrites.push(pendingWrite)
  })
}

/**
 * Sets confirmed fields back to `beneath`, and leaves it to an pendingWrite to show them. An pendingWrite that is new goes
 * under the pending writes, which are later than it.
 */
export function withhold(entry: Entry, pendingWrite: PendingWrite, beneath: AnyData): void {
  relayer(entry, (_unsaved, base, pendingWrites) => {
    if (!pendingWrites.includes(pendingWrite)) pendingWrites.unshift(pendingWrite)
    for (const field in beneath) {
      if (beneath[field] === undefined) delete base[field]
      else base[field] = beneath[field]
    }
  })
  if (!isEmpty(beneath)) entry.owner.touch(entry, false)
}

/** The edits that a failed write carried pass to the next write of their field, or else show again. */
export function removePendingWrite(entry: Entry, pendingWrite: PendingWrite, hasFailed: boolean): void {
  if (!entry.pendingWrites?.includes(pendingWrite)) return
  relayer(entry, (unsaved, _base, pendingWrites) => {
    pendingWrites.splice(pendingWrites.indexOf(pendingWrite), 1)
    if (!hasFailed) return
    for (const field in pendingWrite.carried) {
      const heir = pendingWrites.find(({ sent }) => hasOwn(sent, field))
      const edits = heir?.carried ?? unsaved
      if (!hasOwn(edits, field)) edits[field] = pendingWrite.carried[field]
    }
  })
}
