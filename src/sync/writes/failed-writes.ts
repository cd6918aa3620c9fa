/** Keeps a failed write listed until it is retried or cancelled, or a later write has made up for it. */
import { hasOwn } from '../../support/objects.js'
import type { Seam } from '../seam.js'
import type { TrackedWrite, Write } from './write.js'
import { fieldsOf } from './write-answers.js'

/** An app that never looks at them must not gather them without end. */
const KEPT_FAILURES = 1000

/** Whether nothing is left of `failed` to retry once `later` stands in its place. */
function supersedes(later: Write, failed: Write, isSaved: boolean): boolean {
  if (!later.entry || later.entry !== failed.entry) return false
  if (later.method === 'remove') return isSaved || failed.method === 'remove'
  if (failed.method === 'remove') return false
  // Its retry would create the record a second time.
  if (isSaved && later.method === 'create' && failed.method === 'create') return true
  const isSameSource = later.isSave && failed.isSave && later.draft === failed.draft
  const fields = Object.keys(failed.data ?? {})
  return !!(isSaved || isSameSource) && fields.every((field) => hasOwn(fieldsOf(later.data), field))
}

/** A write as the server got it. When a create fails, the patch that waited for it is sent as a create. */
const asSent = ({ write, attempt }: TrackedWrite): Write =>
  attempt?.method === 'create' ? { ...write, method: 'create', data: attempt.data } : write

export function createFailedWrites({ unsaved, dismissed }: Seam) {
  const failed = new Set<TrackedWrite>()

  function forget(tracked: TrackedWrite): boolean {
    return failed.delete(tracked) && unsaved.delete(tracked)
  }

  /** Tells whether it was a failed write. */
  function dismiss(tracked: TrackedWrite): boolean {
    const wasFailed = forget(tracked)
    if (wasFailed) dismissed.emit(tracked)
    return wasFailed
  }

  return {
    dismiss,
    settle(tracked: TrackedWrite, isSaved: boolean): void {
      const later = asSent(tracked)
      for (const earlier of failed) if (supersedes(later, earlier.write, isSaved)) dismiss(earlier)
      if (isSaved) unsaved.delete(tracked)
      else failed.add(tracked)
      const [oldest] = failed
      if (failed.size > KEPT_FAILURES) forget(oldest)
    },
    clear: (): void => failed.forEach(forget),
  }
}
