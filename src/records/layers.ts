/**
 * What a record shows is its confirmed value, then its pending writes in order, then its unsaved edits.
 * The last are not kept anywhere: they are whatever shows that the first two do not explain. So a commit
 * and a direct edit are the same thing.
 */
import { copy, snapshot } from '../support/copy.js'
import { equal } from '../support/equal.js'
import { hasOwn, isEmpty, own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { changesBetween } from './diff.js'
import type { Entry, PendingWrite } from './entry.js'

export const confirmedOf = (entry: Entry): AnyData => entry.base ?? entry.data

/** The record without its unsaved edits. */
export const beneathEdits = (entry: Entry): AnyData =>
  Object.assign({ ...confirmedOf(entry) }, ...(entry.pendingWrites ?? []).map(({ shows }) => shows))

export const unsavedOf = (entry: Entry): AnyData =>
  entry.base ? changesBetween(beneathEdits(entry), entry.data) : {}

/** The record as it will be once its pending writes, eager or not, have succeeded. */
export const expectedOf = (entry: Entry): AnyData =>
  Object.assign({ ...entry.data }, ...(entry.pendingWrites ?? []).map(({ sent }) => sent), unsavedOf(entry))

function assignOrDelete(target: AnyData, fields: AnyData) {
  for (const field in fields) {
    if (fields[field] === undefined) delete target[field]
    else target[field] = fields[field]
  }
}

function show(entry: Entry, changes: AnyData) {
  for (const field in changes) entry.write(field, changes[field])
  if (!isEmpty(changes)) entry.owner.touch(entry)
}

/** Lets `change` edit the three layers, and then makes the record show their sum. */
function changeLayers(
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

/** Takes confirmed fields, without copying them. `undefined` deletes. Tells whether any was new. */
export function confirm(entry: Entry, fields: AnyData): boolean {
  const confirmed = confirmedOf(entry)
  const news: AnyData = {}
  for (const field in fields) if (!equal(own(confirmed, field), fields[field])) news[field] = fields[field]
  if (isEmpty(news)) return false

  if (!entry.base) show(entry, news)
  else {
    changeLayers(entry, (unsaved, base, pendingWrites) => {
      assignOrDelete(base, news)
      for (const field in news) {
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
  changeLayers(entry, (unsaved) => Object.assign(unsaved, fields))
}

export function addPendingWrite(entry: Entry, pendingWrite: PendingWrite): void {
  changeLayers(entry, (unsaved, _base, pendingWrites) => {
    for (const field in pendingWrite.carried) delete unsaved[field]
    pendingWrites.push(pendingWrite)
  })
}

/**
 * Sets confirmed fields back to `beneath`, and leaves it to `pendingWrite` to show their newer values.
 * If the record does not have that write yet, it goes under the others, which were made after it.
 */
export function withhold(entry: Entry, pendingWrite: PendingWrite, beneath: AnyData): void {
  changeLayers(entry, (_unsaved, base, pendingWrites) => {
    if (!pendingWrites.includes(pendingWrite)) pendingWrites.unshift(pendingWrite)
    assignOrDelete(base, beneath)
  })
  if (!isEmpty(beneath)) entry.owner.touch(entry, false)
}

/** The edits that a failed write carried pass to the next write of their field, or else show again. */
export function removePendingWrite(entry: Entry, pendingWrite: PendingWrite, hasFailed: boolean): void {
  if (!entry.pendingWrites?.includes(pendingWrite)) return
  changeLayers(entry, (unsaved, _base, pendingWrites) => {
    pendingWrites.splice(pendingWrites.indexOf(pendingWrite), 1)
    if (!hasFailed) return
    for (const field in pendingWrite.carried) {
      const heir = pendingWrites.find(({ sent }) => hasOwn(sent, field))
      const edits = heir?.carried ?? unsaved
      if (!hasOwn(edits, field)) edits[field] = pendingWrite.carried[field]
    }
  })
}
