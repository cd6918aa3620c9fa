/** What a client's stores hold that the server has not confirmed, as `useSyncStatus` shows it. */
import type { RequestError } from '../connection/call-errors.js'
import { VIA } from '../connection/params.js'
import { copy } from '../support/copy.js'
import { noop } from '../support/diagnostics.js'
import { cached, isEmpty } from '../support/objects.js'
import { unlessEvent } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { siblingsOf } from '../sync/siblings.js'
import type { TrackedWrite, WriteState } from '../sync/writes/write.js'
import type { Engine } from './engine.js'
import { hasUnsavedInput } from './open-forms.js'

/** A write that the server has not confirmed. It is the same object for as long as it is listed. */
export interface UnsavedWrite {
  /** Tells it from the others, for `v-for`. */
  readonly key: number
  /** The path of its service. */
  readonly service: string
  /** What it does. */
  readonly method: 'create' | 'update' | 'patch' | 'remove'
  /** The id of its record, or the `__tempId` of a new one. `null` for a multi write. */
  readonly id: Untyped
  /** Its record, even while a remove hides that. `null` if the store does not have it. */
  readonly record: Untyped
  /** A copy of what it sends. */
  readonly data: Untyped
  /** How far it has come. */
  readonly state: 'undoable' | 'waiting' | 'sending' | 'failed'
  /** Why it has failed. */
  readonly error: RequestError | null
  /** Takes back a write that has not left, or forgets one that has failed. Tells whether it did. */
  cancel(): boolean
  /** Sends a failed write again, with any corrected fields. It never rejects: a new failure shows in `writes`. */
  retry(corrections?: object): Promise<void>
}

const SHOWN_STATES: Record<WriteState, UnsavedWrite['state']> = {
  queued: 'waiting',
  held: 'waiting',
  waiting: 'waiting',
  sending: 'sending',
  saved: 'sending',
  failed: 'failed',
  unknown: 'failed',
}

const descriptions = new WeakMap<TrackedWrite, UnsavedWrite>()

function describe(tracked: TrackedWrite, path = ''): UnsavedWrite {
  const { method, id, entry, instances, data, params } = tracked.write
  return {
    key: tracked.order,
    service: params[VIA] ?? path,
    method,
    get id() {
      return entry?.id ?? id ?? (instances.length === 1 ? instances[0]?.tempId : undefined) ?? id
    },
    get record() {
      return entry?.record ?? null
    },
    data: copy(data),
    get state() {
      return tracked.isUndoable && !tracked.error ? 'undoable' : SHOWN_STATES[tracked.state]
    },
    get error() {
      return (tracked.error ?? null) as RequestError | null
    },
    cancel: () => tracked.cancel(),
    async retry(corrections) {
      await tracked.retry(copy(unlessEvent(corrections)) as AnyData | undefined)?.catch(noop)
    },
  }
}

/** A failed save has nothing left to retry once its clone has been reset. */
export function isAbandoned({ error, write: { draft, method, params } }: TrackedWrite): boolean {
  return !!error && !!draft && method === 'patch' && !params.data && isEmpty(draft.changes)
}

/** Oldest first. Reactive. */
export function unsavedWritesOf(client: object): UnsavedWrite[] {
  const writes = [...siblingsOf(client).stores].flatMap(({ seam, path }) =>
    [...seam.unsaved]
      .filter((tracked) => !isAbandoned(tracked))
      .map((tracked) => cached(descriptions, tracked, () => describe(tracked, path))),
  )
  return writes.sort((a, b) => a.key - b.key)
}

/** Whether another tab's outbox holds writes of the user. Reactive. */
export const hasUnsavedElsewhere = (client: object): boolean => siblingsOf(client).elsewhere.size > 0

/** Whether a form on any of the client's records holds input that has not been saved. Reactive. */
export const hasUnsavedInputOn = (client: object): boolean =>
  [...siblingsOf(client).stores].some(({ engine }) => hasUnsavedInput(engine as Engine))
