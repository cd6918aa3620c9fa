/** What an answer does to a record, given what was learned of that record while the request was out. */

export interface RowFacts {
  /** Positive if the row is newer than the record, negative if older, 0 if versions do not tell. */
  version: number
  isStored: boolean
  wasChangedMeanwhile: boolean
  wasRemovedMeanwhile: boolean
}

export interface RowDecision {
  action: 'ignore' | 'apply' | 'apply-untouched-fields' | 'replay-changes'
  reason: string
}

/** A row of a find or a get. */
export function decideRow(facts: RowFacts): RowDecision {
  if (facts.version < 0) return { action: 'ignore', reason: 'older-version' }
  if (facts.wasRemovedMeanwhile) return { action: 'ignore', reason: 'removed-meanwhile' }
  if (facts.version) return { action: 'apply', reason: 'newer-version' }
  if (!facts.wasChangedMeanwhile) return { action: 'apply', reason: 'in-order' }
  if (facts.isStored) return { action: 'apply-untouched-fields', reason: 'changed-meanwhile' }
  return { action: 'replay-changes', reason: 'evicted-meanwhile' }
}

export interface WriteAnswerFacts extends Omit<RowFacts, 'wasChangedMeanwhile'> {
  method: string
  /** Something other than this write's outcome was learned meanwhile. */
  isContested: boolean
  hasChosenId: boolean
  /** What followed the echo of a remove: a read of the row as the remove left it, or another row. */
  afterRemoval?: 'same-row' | 'other-row'
}

export interface WriteAnswerDecision {
  action:
    | 'apply'
    | 'merge-and-check'
    | 'remove'
    | 'ignore'
    | 'check'
    | 'skip'
    | 'skip-and-check'
    | 'skip-and-remove'
    | 'note-on-server'
  reason: string
}

export function decideWriteAnswer(facts: WriteAnswerFacts): WriteAnswerDecision {
  if (facts.method === 'remove') {
    if (facts.afterRemoval === 'same-row') return { action: 'ignore', reason: 'soft-delete-already-read' }
    if (facts.afterRemoval) return { action: 'check', reason: 'id-may-be-reused' }
    return { action: 'remove', reason: 'removed' }
  }
  if (facts.wasRemovedMeanwhile) {
    if (facts.method !== 'create') return { action: 'skip', reason: 'removed-meanwhile' }
    // Only an id that the app chose can have belonged to another record, removed before ours was made.
    if (facts.hasChosenId) return { action: 'skip-and-check', reason: 'id-may-be-reused' }
    return { action: 'skip-and-remove', reason: 'removed-meanwhile' }
  }
  // The answer is old, but it still tells that the server has the record.
  if (facts.version < 0) return { action: 'note-on-server', reason: 'older-version' }
  if (facts.version) return { action: 'apply', reason: 'newer-version' }
  if (facts.isContested && facts.isStored) return { action: 'merge-and-check', reason: 'changed-meanwhile' }
  return { action: 'apply', reason: 'in-order' }
}
