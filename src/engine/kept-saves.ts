/** What the saves of a clone that are under way mean for the input that its form stores. */
import type { Draft, Input } from '../drafts/draft.js'
import { hasParts } from '../drafts/merge.js'
import { hasOwn, own } from '../support/objects.js'
import type { Seam } from '../sync/seam.js'
import type { TrackedWrite } from '../sync/writes/write.js'
import { fieldsOf } from '../sync/writes/write-answers.js'

/** Oldest first. Reactive. */
function savesOf({ unsaved }: Seam, draft: Draft): TrackedWrite[] {
  if (!draft.fieldsBeingSaved.length) return []
  return [...unsaved].filter(({ write, error }) => write.draft === draft && !error)
}

/** Whether the record may come to exist even if the page closes now. Reactive. */
export const mayBeCreated = (seam: Seam, draft: Draft): boolean =>
  draft.track().origin.isTemp && savesOf(seam, draft).some(({ hasLeft, outbox }) => hasLeft || !!outbox)

/** The fields being saved that an outbox will send after a reload, with what it sends. Reactive. */
export function fieldsInOutbox(seam: Seam, draft: Draft): Map<string, unknown> {
  const saves = savesOf(seam, draft)
  const stored = new Map<string, unknown>()
  for (const field of draft.fieldsBeingSaved) {
    const last = saves.findLast(({ write }) => hasOwn(fieldsOf(write.data), field))
    if (last?.outbox === 'stored') stored.set(field, fieldsOf(last.write.data)[field])
  }
  return stored
}

/** The input that a reload would lose. In a field that an outbox holds, that is only what was typed since the save. */
export function inputBeyondOutbox(seam: Seam, draft: Draft, changed: string[]): Input {
  const stored = fieldsInOutbox(seam, draft)
  const fields = [...changed, ...draft.fieldsBeingSaved.filter((field) => !stored.has(field))]
  // The next form is on another new record, where a part of the input would make no sense.
  if (draft.origin.isTemp && fields.length) return draft.inputIn([...fields, ...stored.keys()])
  const input = draft.inputIn(fields)
  for (const field of changed.filter((it) => stored.has(it))) {
    const typed = own(draft.saved, field)
    // An object is sent with others' changes in it, which the user has not started from.
    input.base[field] = hasParts(typed) ? typed : stored.get(field)
  }
  return input
}
