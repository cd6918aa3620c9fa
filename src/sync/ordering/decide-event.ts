/**
 * What an event does to its record, and why. Before it gets here, ../events.ts may have dropped or held it.
 * Events that `enableEvents` or `handleEvents` turn off are never listened to. For the rest, the reason is
 * announced, and `engine.seam.decisions.on(console.log)` shows it.
 */

export interface EventFacts {
  name: string
  /** How it relates to our own writes (echoes.ts). */
  kind: 'echo' | 'overtaken' | 'unsure' | 'foreign'
  /** Positive if it is newer than the record, negative if older, 0 if versions do not tell. */
  version: number
  isIdOnly: boolean
  isStored: boolean
  hasHadLaterWrite: boolean
  wouldUndoOwnWrite: boolean
  mayPredateRemoval: boolean
}

export interface EventDecision {
  /**
   * - `skip` leaves the record alone as `ignore` does, but tells the pages, whose answers may have held that version.
   * - `fill-in` adds only the fields that the record lacks.
   * - `check` and `fetch` get the record from the server. `await-echo` does so unless our write's echo comes first.
   * - `note` keeps the event in the journal, so that an answer still on its way cannot undo it.
   */
  action: 'apply' | 'remove' | 'fill-in' | 'fetch' | 'ignore' | 'skip' | 'await-echo' | 'note-and-check'
  reason: string
}

export function decideEvent(facts: EventFacts): EventDecision {
  const { name, kind, version } = facts
  const isRemoval = name === 'removed'
  if (!isRemoval && facts.isIdOnly) return { action: 'fetch', reason: 'id-only' }
  if (version < 0)
    return { action: kind === 'echo' || kind === 'overtaken' ? 'ignore' : 'skip', reason: 'older-version' }
  if (kind === 'overtaken' && !version) return { action: 'await-echo', reason: 'overtaken-by-own-write' }
  if (isRemoval) return { action: 'remove', reason: 'removed' }
  // Either it is older than our write, or our echo was lost. Showing it on a guess would undo typing.
  if (!version && facts.wouldUndoOwnWrite) return { action: 'note-and-check', reason: 'would-undo-own-write' }
  if (!facts.isStored && facts.mayPredateRemoval)
    return { action: 'note-and-check', reason: 'may-predate-removal' }
  if (name === 'created' && facts.hasHadLaterWrite && !version)
    return { action: 'fill-in', reason: 'late-creation' }
  return { action: 'apply', reason: version ? 'newer-version' : 'in-order' }
}
