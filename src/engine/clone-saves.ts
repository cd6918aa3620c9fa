/** Tells a form what the app does to its saves through `useSyncStatus().writes`. */
import { isCancellation } from '../connection/call-errors.js'
import { draftOf, type Draft } from '../drafts/draft.js'
import { copy } from '../support/copy.js'
import { own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import type { TrackedWrite } from '../sync/writes/write.js'
import type { Engine } from './engine.js'

export interface SaveListeners {
  /** `sent` has the fields of that save, as the clone held them. */
  onCancelled(sent: AnyData): void
  onRetried(request: Promise<unknown>): void
}

const listenersByDraft = new WeakMap<Draft, SaveListeners>()
const sentByWrite = new WeakMap<TrackedWrite, AnyData>()
/** One listener serves all the forms of a store, so that a write costs the same however many are open. */
const followed = new WeakSet<Engine>()

function onWrite(tracked: TrackedWrite) {
  const { draft, data } = tracked.write
  const listeners = listenersByDraft.get(draft!)
  if (!draft || !listeners) return
  if (!sentByWrite.has(tracked)) {
    const sent = Object.keys(data as AnyData).map((field) => [field, copy(own(draft.copy.data, field))])
    sentByWrite.set(tracked, Object.fromEntries(sent))
  }
  if (tracked.state === 'failed' && isCancellation(tracked.error))
    listeners.onCancelled(sentByWrite.get(tracked)!)
}

/** It lasts as long as the clone, which its listed writes keep alive. */
export function followSaves(engine: Engine, clone: unknown, listeners: SaveListeners): void {
  listenersByDraft.set(draftOf(clone)!, listeners)
  if (followed.has(engine)) return
  followed.add(engine)
  engine.seam.writes.on(onWrite)
  engine.seam.retried.on(({ write, request }) => listenersByDraft.get(write.draft!)?.onRetried(request))
}

/** Calls `run` when a failed save of the clone, or the write with this error, leaves the list. */
export function whenDismissed({ seam }: Engine, clone: unknown, error: unknown, run: () => void): () => void {
  return seam.dismissed.on((failed) => {
    if (failed.error === error || failed.write.draft === draftOf(clone)) run()
  })
}

/** Sends the save that failed with this error again, if it is still listed. */
export function retrySave({ seam }: Engine, error: unknown): Promise<unknown> | undefined {
  return [...seam.unsaved].find((failed) => failed.error === error && failed.write.isSave)?.retry()
}
