import { expect, test } from 'vitest'
import {
  decideRow,
  decideWriteAnswer,
  type RowFacts,
  type WriteAnswerFacts,
} from '../../src/sync/ordering/decide-answer.js'
import { decideEvent, type EventFacts } from '../../src/sync/ordering/decide-event.js'

const stored = { version: 0, isStored: true, wasRemovedMeanwhile: false }

test.each<[Partial<EventFacts>, string, string]>([
  [{}, 'apply', 'in-order'],
  [{ isIdOnly: true }, 'fetch', 'id-only'],
  [{ name: 'removed', isIdOnly: true }, 'remove', 'removed'],
  [{ version: -1 }, 'skip', 'older-version'],
  [{ version: -1, kind: 'echo' }, 'ignore', 'older-version'],
  [{ kind: 'overtaken' }, 'await-echo', 'overtaken-by-own-write'],
  [{ kind: 'unsure', wouldUndoOwnWrite: true }, 'note-and-check', 'would-undo-own-write'],
  [{ isStored: false, mayPredateRemoval: true }, 'note-and-check', 'may-predate-removal'],
  [{ name: 'created', hasHadLaterWrite: true }, 'fill-in', 'late-creation'],
])('an event with %o: %s, %s', (facts, action, reason) => {
  const usual = {
    isIdOnly: false,
    hasHadLaterWrite: false,
    wouldUndoOwnWrite: false,
    mayPredateRemoval: false,
  }
  expect(decideEvent({ ...stored, ...usual, name: 'patched', kind: 'foreign', ...facts })).toEqual({
    action,
    reason,
  })
})

test.each<[Partial<RowFacts>, string, string]>([
  [{}, 'apply', 'in-order'],
  [{ version: -1 }, 'ignore', 'older-version'],
  [{ version: 1, wasRemovedMeanwhile: true }, 'ignore', 'removed-meanwhile'],
  [{ wasChangedMeanwhile: true }, 'apply-untouched-fields', 'changed-meanwhile'],
  [{ wasChangedMeanwhile: true, isStored: false }, 'replay-changes', 'evicted-meanwhile'],
])('a row with %o: %s, %s', (facts, action, reason) => {
  expect(decideRow({ ...stored, wasChangedMeanwhile: false, ...facts })).toEqual({ action, reason })
})

test.each<[Partial<WriteAnswerFacts>, string, string]>([
  [{}, 'apply', 'in-order'],
  [{ isContested: true }, 'merge-and-check', 'changed-meanwhile'],
  [{ version: -1 }, 'note-on-server', 'older-version'],
  [{ wasRemovedMeanwhile: true }, 'skip', 'removed-meanwhile'],
  [{ method: 'create', wasRemovedMeanwhile: true }, 'skip-and-remove', 'removed-meanwhile'],
  [{ method: 'create', wasRemovedMeanwhile: true, hasChosenId: true }, 'skip-and-check', 'id-may-be-reused'],
  [{ method: 'remove' }, 'remove', 'removed'],
  [{ method: 'remove', afterRemoval: 'same-row' }, 'ignore', 'soft-delete-already-read'],
  [{ method: 'remove', afterRemoval: 'other-row' }, 'check', 'id-may-be-reused'],
])('a write answer with %o: %s, %s', (facts, action, reason) => {
  expect(
    decideWriteAnswer({ ...stored, method: 'patch', isContested: false, hasChosenId: false, ...facts }),
  ).toEqual({ action, reason })
})
