/** Keeps a line for each write, and the states that it has passed through. */
import { toRaw } from 'vue'
import { isCancellation } from '../connection/call-errors.js'
import { VIA } from '../connection/params.js'
import { keyOfId } from '../query/key.js'
import type { TrackedWrite } from '../sync/writes/write.js'
import { errorDetails } from './error-text.js'
import type { Log } from './log.js'
import type { Store } from './stores.js'
import { shorten, toText } from './text.js'

export interface WriteLine {
  at: number
  method: string
  /** The service, and the record's id. */
  target: string
  data?: string
  query?: string
  /** Oldest first. */
  states: string[]
  error?: string
  errorDetails: string[]
}

function stateOf({ state, isUndoable, error }: TrackedWrite): string {
  if (isCancellation(error)) return 'cancelled'
  return state === 'held' && isUndoable ? 'undoable' : state
}

/** A save's method and data are only settled when it leaves, and a new record gets its id later still. */
function describe(tracked: TrackedWrite, servicePath: string): Omit<WriteLine, 'at' | 'states'> {
  const { entry, instances, params } = tracked.write
  const { method, id, data } = tracked.attempt ?? tracked.write
  const knownId =
    id ?? tracked.createdId ?? (entry ?? (instances.length === 1 ? instances[0] : undefined))?.id
  const error = isCancellation(tracked.error) ? undefined : tracked.error
  const path = params[VIA] ?? servicePath
  return {
    method,
    target: knownId == null ? path : `${path}/${shorten(keyOfId(knownId))}`,
    data: data === undefined ? undefined : toText(data),
    query: params.query && toText(params.query),
    error: error ? toText(error) : undefined,
    errorDetails: errorDetails(error),
  }
}

/** Returns the function that stops. */
export function recordWrites({ engine: { seam }, path }: Store, log: Log<WriteLine>): () => void {
  const lines = new WeakMap<TrackedWrite, WriteLine>()

  function add(tracked: TrackedWrite) {
    lines.set(tracked, log.add({ ...describe(tracked, path), at: Date.now(), states: [stateOf(tracked)] }))
  }

  function onWrite(tracked: TrackedWrite) {
    const line = lines.get(tracked)
    // A write that has no line began before the log was emptied, perhaps as another user.
    if (!line) return tracked.state === 'queued' ? add(tracked) : undefined
    const state = stateOf(tracked)
    Object.assign(line, describe(tracked, path), {
      states: [...line.states.filter((earlier) => earlier !== state), state],
    })
    log.touch()
  }

  for (const tracked of toRaw(seam.unsaved)) add(toRaw(tracked))
  return seam.writes.on((tracked) => onWrite(toRaw(tracked)))
}
