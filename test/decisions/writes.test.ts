import { describe, expect, it } from 'vitest'
import { cutOff, outcomeUnknown, unansweredWrite, unsent } from '../../src/connection/call-errors.js'
import { decideUnanswered, mayPass } from '../../src/connection/call-rules.js'
import { decideField } from '../../src/sync/writes/answer-plan.js'
import {
  decideFailure,
  decideTurn,
  methodForTemp,
  type FailureFacts,
  type TurnFacts,
} from '../../src/sync/writes/write-rules.js'

const status = (code: number) => Object.assign(new Error(), { code })

describe('a call that gets no answer', () => {
  it.each([
    ['write', 'dropped', 1, 'fail', 'write-may-have-happened'],
    ['write', 'timed-out', 0, 'fail', 'write-timed-out'],
    ['read', 'dropped', 1, 'resend', 'read-is-repeatable'],
    ['read', 'dropped', 2, 'resend', 'read-is-repeatable'],
    ['read', 'dropped', 3, 'fail', 'read-keeps-dropping'],
    ['read', 'timed-out', 1, 'fail', 'read-timed-out'],
  ] as const)('a %s, %s, after %i drops: %s (%s)', (kind, ending, drops, action, reason) => {
    expect(decideUnanswered({ isRead: kind === 'read', ending, drops })).toEqual({ action, reason })
  })
})

describe('a background read that fails', () => {
  it.each([
    ['a network error', true, new TypeError('fetch failed')],
    ['a 500', true, status(500)],
    ['a 408', true, status(408)],
    ['a 429', true, status(429)],
    ['a 401', false, status(401)],
    ['three drops in a row', false, cutOff()],
  ])('after %s is worth another try: %s', (_, expected, error) => {
    expect(mayPass(error)).toBe(expected)
  })
})

describe('a write to a temp', () => {
  it.each([
    ['patch', false, 'create'],
    ['update', false, 'create'],
    ['remove', false, 'remove'],
    ['create', true, 'patch'],
    ['update', true, 'update'],
  ] as const)('%s, behind another: %s, is a %s', (asked, hasEarlierWrite, method) => {
    expect(methodForTemp(asked, hasEarlierWrite)).toBe(method)
  })
})

describe('a write whose turn has come', () => {
  const usual: TurnFacts = {
    method: 'patch',
    hasSessionEnded: false,
    isTemp: false,
    followsUnknown: false,
    canCatchUp: false,
  }
  it.each<[Partial<TurnFacts>, string, string]>([
    [{}, 'send', 'as-asked'],
    [{ followsUnknown: true }, 'send', 'as-asked'],
    [{ hasSessionEnded: true, isTemp: true }, 'cancel', 'session-ended'],
    [{ canCatchUp: true }, 'catch-up', 'record-may-have-changed'],
    [{ canCatchUp: true, followsUnknown: true }, 'send', 'record-in-doubt'],
    [{ isTemp: true }, 'create', 'not-on-server'],
    [{ isTemp: true, followsUnknown: true }, 'fail', 'may-create-twice'],
    [{ isTemp: true, method: 'remove' }, 'remove-locally', 'not-on-server'],
  ])('%o: %s (%s)', (facts, action, reason) => {
    expect(decideTurn({ ...usual, ...facts })).toEqual({ action, reason })
  })
})

describe('a write that has failed', () => {
  const usual: FailureFacts = {
    error: outcomeUnknown(),
    hasLeft: true,
    hasSessionEnded: false,
    hasId: true,
    isConfirmed: true,
  }
  it.each<[string, Partial<FailureFacts>, string, string]>([
    ['a drop', {}, 'check-record', 'outcome-unknown'],
    ['a drop, with no id', { hasId: false }, 'refresh-pages', 'outcome-unknown'],
    ['a drop and a logout', { hasSessionEnded: true }, 'none', 'session-ended'],
    ['no answer in time', { error: unansweredWrite(5) }, 'check-record', 'outcome-unknown'],
    ['no connection in time', { error: unsent(5), hasLeft: false }, 'none', 'never-left'],
    ['a 504', { error: status(504) }, 'check-record', 'outcome-unknown'],
    ['a 500', { error: status(500) }, 'none', 'refused'],
    ['a 404', { error: status(404) }, 'check-record', 'may-be-removed'],
    ['a 404 for a record never seen', { error: status(404), isConfirmed: false }, 'none', 'refused'],
  ])('after %s', (_, facts, action, reason) => {
    expect(decideFailure({ ...usual, ...facts })).toEqual({ action, reason })
  })
})

describe('a sent field that the answer lacks', () => {
  it.each([
    [{ wasShown: true, isInconclusive: false, isOnScreen: false }, 'assumed'],
    [{ wasShown: false, isInconclusive: false, isOnScreen: true }, 'dropped'],
    [{ wasShown: false, isInconclusive: true, isOnScreen: true }, 'withheld'],
    [{ wasShown: false, isInconclusive: true, isOnScreen: false }, 'deferred'],
  ])('%o is %s', (facts, fate) => {
    expect(decideField(facts)).toBe(fate)
  })
})
