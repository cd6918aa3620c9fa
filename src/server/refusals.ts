/** The plugin's own errors. Their texts are fixed, so that none can hold anything of a record. */
import { BadRequest, Conflict, Unavailable } from '@feathersjs/errors'
import type { Refusal, RefusalReason } from '../protocol/messages.js'

const refusals = {
  malformed: [BadRequest, 'The `$write` parameter is malformed, or is on a call that cannot take it.'],
  'key-reused': [BadRequest, 'This key belongs to a different write. Give each write a key of its own.'],
  'key-from-future': [BadRequest, "This key's time is ahead of the server's clock. Make a new key."],
  'cannot-compare': [BadRequest, 'The service offers no `get` to compare with. Send no fingerprints.'],
  changed: [Conflict, 'The record has changed since it was read. Fetch it, merge, and save again.'],
  'key-expired': [Conflict, 'The server no longer knows whether this write was made. Check the record.'],
  'outcome-unknown': [Conflict, 'This write was interrupted, and may have been made. Check the record.'],
  'result-unavailable': [Conflict, 'This write was made, but its result cannot be shown again.'],
  busy: [Unavailable, 'The server cannot take this write just now. Send it again with the same key.'],
} satisfies Record<RefusalReason, [unknown, string]>

export function refuse(reason: RefusalReason): Error {
  const [ErrorClass, message] = refusals[reason]
  return new ErrorClass(message, { safeWrites: reason, now: Date.now() } satisfies Refusal)
}

export const codeOf = (error: unknown) => (error as { code?: unknown } | undefined)?.code

/** Whether the service said no. A time-out (408) or a 5xx says nothing about what happened. */
export function isRejection(error: unknown): boolean {
  const code = codeOf(error)
  return typeof code === 'number' && code >= 400 && code < 500 && code !== 408
}
