import { describe, expect, it } from 'vitest'
import { decideGetAfterNotice } from '../../src/lists/decide-get.js'
import { decideAfterChange, decideAfterNotice, decideOnOpening } from '../../src/pages/decide-refresh.js'
import { decideLostRow } from '../../src/pages/lost-rows.js'
import { Evidence } from '../../src/query/databases/evidence.js'
import { createPageQuery } from '../../src/query/page-query.js'
import { judge } from '../../src/query/page.js'
import { parseQuery } from '../../src/query/parse.js'

describe('what a change does to the second of three pages, which shows ranks 30 and 40', () => {
  const query = createPageQuery(parseQuery({ done: false, $sort: { rank: 1 } }, {}), {}, new Evidence())
  const slice = { keys: ['3', '4'], total: 6, limit: 2, skip: 2 }
  const row = (rank: number, more = {}) => ({ rank, done: false, ...more })
  const rowOf = (key: string) => row(+key * 10)

  it.each<[string, any, string, string]>([
    [
      'a shown row is renamed',
      { key: '3', before: row(30), after: row(30, { x: 1 }) },
      'proved',
      'cannot-matter',
    ],
    ['a row enters between the two', { key: '7', before: null, after: row(35) }, 'proved', 'applied'],
    ['a row is created after it', { key: '7', before: null, after: row(99) }, 'counted', 'off-the-page'],
    [
      'a row is created before it',
      { key: '7', before: null, after: row(1) },
      'refresh',
      'shifts-earlier-rows',
    ],
    ['a row ties with its last', { key: '7', before: null, after: row(40) }, 'refresh', 'order-uncertain'],
    ['a shown row is removed', { key: '3', before: row(30), after: null }, 'refresh', 'leaves-a-gap'],
    [
      'a row comes with 0 for false',
      { key: '7', before: null, after: row(35, { done: 0 }) },
      'refresh',
      'match-uncertain',
    ],
    [
      'a row that we never had is patched',
      { key: '6', before: undefined, after: row(60) },
      'refresh',
      'former-place-unknown',
    ],
    [
      'an event lacks the sorted field',
      { key: '3', before: row(30), after: row(30), received: { done: false } },
      'refresh',
      'fields-missing',
    ],
    [
      'a row changes as it is removed',
      { key: '6', before: row(60), after: null, removedRow: row(60, { deleted: true }) },
      'refresh',
      'may-be-soft-delete',
    ],
  ])('%s', (_, change, outcome, reason) => {
    expect(judge(query, slice, change, rowOf)).toMatchObject({ outcome, reason })
  })
})

describe('whether a page asks the server', () => {
  const verdict = (outcome: string) => ({ verdict: { outcome, reason: 'of-the-verdict' } })

  it.each<[object, string, string]>([
    [verdict('proved'), 'none', 'of-the-verdict'],
    [verdict('counted'), 'none', 'of-the-verdict'],
    [verdict('refresh'), 'refresh', 'of-the-verdict'],
    [{ ...verdict('refresh'), followsEvents: false }, 'mark-stale', 'of-the-verdict'],
    [{ ...verdict('proved'), hasFailed: true }, 'refresh', 'last-request-failed'],
    [{ ...verdict('counted'), overlapsAnswer: true }, 'refresh', 'may-be-counted-twice'],
    [{ ...verdict('counted'), isAnswerRecent: true }, 'refresh-later', 'may-be-counted-twice'],
    [{ ...verdict('proved'), isAnswerRecent: true }, 'none', 'of-the-verdict'],
    [
      { ...verdict('proved'), isAnswerRecent: true, recountsBusyPage: true },
      'refresh-later',
      'may-be-counted-twice',
    ],
    [{ ...verdict('proved'), wasReadAhead: true }, 'refresh-later', 'may-be-counted-twice'],
  ])('after a change with %j: %s', (facts, action, reason) => {
    expect(decideAfterChange({ followsEvents: true, ...facts } as any)).toEqual({ action, reason })
  })

  it.each<[any, object, string]>([
    ['stale', { hasAnswer: true }, 'refresh'],
    ['stale', {}, 'none'],
    ['login', { wasAnonymous: true, mayAsk: true }, 'load'],
    ['login', { hasFailed: true, mayAsk: false }, 'refresh'],
    ['login', { hasAnswer: true }, 'none'],
    ['reconnect', { hasAnswer: true, followsEvents: false }, 'refresh'],
    ['reconnect', { hasAnswer: true, isRealtimeOff: true }, 'none'],
  ])('after the notice %s with %j: %s', (notice, facts, action) => {
    expect(decideAfterNotice(notice, { followsEvents: true, ...facts } as any).action).toBe(action)
  })

  it.each<[object, string, string]>([
    [{ age: undefined }, 'load', 'no-answer'],
    [{}, 'load', 'may-have-changed'],
    [{ isKeptUpByEvents: true }, 'none', 'kept-up-by-events'],
    [{ staleTime: 1000 }, 'none', 'within-stale-time'],
    [{ staleTime: 1000, status: 'stale' }, 'load', 'stale'],
    [{ isServerRendered: true }, 'none', 'server-rendered'],
    [{ isServerRendered: true, age: 61_000 }, 'refresh', 'old-server-render'],
  ])('when a list opens it with %j: %s', (facts, action, reason) => {
    expect(decideOnOpening({ status: 'fresh', age: 10, staleTime: 0, ...facts } as any)).toEqual({
      action,
      reason,
    })
  })
})

it.each<[object, string]>([
  [{ mayBeRemovedOffline: true, isExplained: true }, 'check'],
  [{ isExplained: true, isStillListedInStore: true }, 'none'],
  [{ isStillListedInStore: true }, 'check'],
  [{}, 'check-if-open'],
])('a row that an answer no longer has, with %j: %s', (facts, action) => {
  expect(decideLostRow(facts as any).action).toBe(action)
})

it.each<[any, object, string]>([
  ['stale', { hasLoaded: true }, 'none'],
  ['stale', { showsRowWithoutId: true }, 'refresh'],
  ['login', { hasFailed: true }, 'load'],
  ['login', { wasAnonymous: true, hasLoaded: true }, 'reload'],
  ['reconnect', { showsStoredRecord: true }, 'reload'],
  ['reconnect', { hasLoaded: true, isLoading: true }, 'none'],
])('a get, after the notice %s with %j: %s', (notice, facts, action) => {
  expect(decideGetAfterNotice(notice, facts as any).action).toBe(action)
})
