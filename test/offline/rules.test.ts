import { expect, it } from 'vitest'
import {
  decideDoubt,
  decideSetback,
  isCheckable,
  type DoubtFacts,
  type SetbackFacts,
} from '../../src/offline/rules.js'

it.each<[Partial<SetbackFacts>, string, string]>([
  [{}, 'fail', 'refused'],
  [{ lacksSignIn: true }, 'fail', 'refused'],
  [{ outcome: 'not-authenticated' }, 'fail', 'refused'],
  [{ outcome: 'not-authenticated', lacksSignIn: true }, 'pause', 'needs-sign-in'],
  [{ outcome: 'not-authenticated', hasSignedInSince: true }, 'resend', 'has-new-token'],
  [{ outcome: 'unreachable' }, 'resend', 'never-left'],
  [{ outcome: 'unknown' }, 'fail', 'may-happen-twice'],
  [{ outcome: 'unknown', hasKey: true }, 'repeat', 'happens-once'],
  [{ outcome: 'unknown', isCheckable: true }, 'check', 'outcome-unknown'],
  [{ outcome: 'unknown', isCheckable: true, cutOffs: 3 }, 'fail', 'keeps-being-cut-off'],
])('a setback with %j: %s, %s', (facts, action, reason) => {
  const usual = { lacksSignIn: false, hasSignedInSince: false, isCheckable: false, hasKey: false, cutOffs: 1 }
  expect(decideSetback({ outcome: 'other', ...usual, ...facts })).toEqual({ action, reason })
})

it.each<[Partial<DoubtFacts>, string, string]>([
  [{ method: 'remove' }, 'done', 'record-is-gone'],
  [{ method: 'remove', row: {} }, 'resend', 'record-is-there'],
  [{}, 'resend', 'server-will-refuse'],
  [{ row: { title: 'Mine' } }, 'done', 'record-shows-it'],
  [{ data: { due: new Date(0) }, row: { due: new Date(0).toJSON() } }, 'done', 'record-shows-it'],
  [{ row: { title: 'Old' } }, 'resend', 'record-lacks-it'],
  [{ row: { title: 'Theirs' } }, 'fail', 'record-has-changed'],
  [{ row: { title: 'Theirs' }, before: undefined }, 'resend', 'record-lacks-it'],
  [{ row: { title: 'Theirs' }, isMerged: true }, 'resend', 'is-merged-first'],
])('a write in doubt with %j: %s, %s', (facts, action, reason) => {
  const usual = { method: 'patch', data: { title: 'Mine' }, before: { title: 'Old' }, isMerged: false }
  expect(decideDoubt({ ...usual, ...facts })).toEqual({ action, reason })
})

it.each([
  ['patch', 1, { title: 'a' }, true],
  ['remove', 1, undefined, true],
  ['patch', 1, { $inc: { votes: 1 } }, false],
  ['patch', null, { title: 'a' }, false],
  ['create', 1, { id: 1 }, false],
] as const)('%s(%s, %j) can be checked by its record: %s', (method, id, data, expected) => {
  expect(isCheckable({ service: 'tasks', params: {}, progress: 'sent', method, id, data })).toBe(expected)
})
