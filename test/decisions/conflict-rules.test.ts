import { describe, expect, it } from 'vitest'
import { decideValue, decideWhenToMerge } from '../../src/drafts/conflict-rules.js'
import { mergeThreeWays } from '../../src/drafts/merge.js'

describe('when a change to a record is merged into a field of its clone', () => {
  it.each([
    [{ isBeingSaved: true, isEdited: false, isConfirmed: true }, 'wait', 'save-in-flight'],
    [{ isBeingSaved: true, isEdited: true, isConfirmed: false }, 'wait', 'save-in-flight'],
    [{ isBeingSaved: false, isEdited: true, isConfirmed: false }, 'wait', 'may-be-taken-back'],
    [{ isBeingSaved: false, isEdited: true, isConfirmed: true }, 'merge', 'confirmed'],
    [{ isBeingSaved: false, isEdited: false, isConfirmed: false }, 'merge', 'not-edited'],
    [{ isBeingSaved: false, isEdited: false, isConfirmed: true }, 'merge', 'not-edited'],
  ])('%j: %s, %s', (facts, action, reason) => {
    expect(decideWhenToMerge(facts)).toEqual({ action, reason })
  })
})

describe('what the merge does to a value', () => {
  const date = new Date(0)
  const cyclic: Record<string, unknown> = { x: 1 }
  cyclic.self = cyclic

  it.each([
    ['A', 'B', 'A', 'keep-mine', 'they-did-not-change-it'],
    [date, 'B', date.toISOString(), 'keep-mine', 'they-did-not-change-it'],
    ['A', 'B', 'B', 'keep-mine', 'same-change'],
    ['A', 'A', 'C', 'take-theirs', 'user-did-not-change-it'],
    ['A', 'A', undefined, 'take-theirs', 'user-did-not-change-it'],
    ['A', 'B', 'C', 'conflict', 'both-changed-it'],
    ['A', 'B', undefined, 'conflict', 'both-changed-it'],
    [['a'], ['a', 'b'], ['a', 'c'], 'conflict', 'both-changed-it'],
    [{ x: 0 }, { x: 1 }, null, 'conflict', 'both-changed-it'],
    [{ x: 0 }, cyclic, { x: 2 }, 'conflict', 'both-changed-it'],
    [{ x: 0 }, { x: 1 }, { x: 0, y: 1 }, 'merge-each-key', 'both-changed-an-object'],
    [[{ id: 1 }], [{ id: 1 }, { x: 1 }], [{ _id: 2 }], 'merge-each-item', 'both-changed-items-with-ids'],
    [[{ x: 0 }], [{ x: 1 }], [{ x: 2 }], 'conflict', 'both-changed-it'],
    [[{ id: 1 }], [{ id: 1 }, { id: 1 }], [], 'conflict', 'both-changed-it'],
  ])('from %o, mine %o and theirs %o: %s, %s', (base, mine, theirs, action, reason) => {
    expect(decideValue({ base, mine, theirs })).toEqual({ action, reason })
  })

  it.each([
    ['A ', 'A B', 'A', 'keep-mine', 'typed-during-own-save'],
    ['A ', 'A ', 'A', 'take-theirs', 'user-did-not-change-it'],
  ])('having saved %j, mine %j and the answer %j: %s, %s', (base, mine, theirs, action, reason) => {
    expect(decideValue({ base, mine, theirs, isAnswerToOwnSave: true })).toEqual({ action, reason })
  })

  it('reports only the keys of an object that both sides changed', () => {
    const conflicts: unknown[] = []
    const merged = mergeThreeWays(
      {
        base: { a: 'A', b: 'A', c: 'A' },
        mine: { a: 'B', b: 'A', c: 'B' },
        theirs: { a: 'A', b: 'C', c: 'C' },
      },
      { onConflict: (path, base) => conflicts.push([path, base]) },
    )
    expect(merged).toEqual({ a: 'B', b: 'C', c: 'B' })
    expect(conflicts).toEqual([[['c'], 'A']])
  })
})
