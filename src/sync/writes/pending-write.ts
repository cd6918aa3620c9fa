/** Shows a write on its record until it has settled. */
import { draftsOf } from '../../drafts/draft.js'
import type { Entry, PendingWrite } from '../../records/entry.js'
import { addPendingWrite, removePendingWrite, unsavedOf } from '../../records/layers.js'
import { copy } from '../../support/copy.js'
import { hasOwn, pick } from '../../support/objects.js'
import type { SyncContext } from '../context.js'
import type { Write } from './write.js'
import { fieldsOf } from './write-answers.js'

/**
 * An eager write shows all that it sends, and any other only the unsaved edits that it carries.
 * Returns the function that takes it off the record again.
 */
export function showWrite(
  { local: { records } }: Pick<SyncContext, 'local'>,
  entry: Entry,
  { method, data, draft, readLate }: Write,
  isEager: boolean,
) {
  const late = readLate?.() ?? {}
  const sent = pick(fieldsOf(data), (field) => !hasOwn(late, field))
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
