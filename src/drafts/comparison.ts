/**
 * Keeps a form's clone compared with its baseline as the user types. A large value is compared in parts, in a tree
 * of computeds, so a keystroke repeats the comparison of one line and of a few groups above it.
 */
import { computed, type ComputedRef } from 'vue'
import { unproxied } from '../records/record-proxy.js'
import { copy, isTangled } from '../support/copy.js'
import { isEquivalent } from '../support/equivalence.js'
import { own } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer } from '../support/value-kinds.js'
import { readBlanks } from './blanks.js'

/** The most values that are compared in one piece. */
const PIECE_SIZE = 16
/** The most results that one computed gathers. */
const GROUP_SIZE = 8

interface Comparison {
  isChanged: boolean
  /** Stands for the value as it was. Two are `equal` if the values were, and they share their unchanged parts. */
  content: unknown
}

/** Reactive. */
type Compare = () => Comparison

function remember<T>(getter: () => T): () => T {
  const result = computed(getter)
  return () => result.value
}

/** Merges the results of many getters, so that a change to one runs only those in its group again. */
function gather<T>(getters: (() => T)[], merge: (results: T[]) => T): () => T {
  if (getters.length <= GROUP_SIZE) return () => merge(getters.map((get) => get()))
  const groups = []
  for (let start = 0; start < getters.length; start += GROUP_SIZE)
    groups.push(remember(gather(getters.slice(start, start + GROUP_SIZE), merge)))
  return gather(groups, merge)
}

function isLarge(value: unknown): value is AnyData {
  if (!isContainer(value)) return false
  const found = Object.values(unproxied(value))
  for (const next of found) {
    if (found.length > PIECE_SIZE) return true
    if (isContainer(next)) found.push(...Object.values(next).slice(0, PIECE_SIZE))
  }
  return false
}

function compareWhole(value: unknown, base: unknown): Comparison {
  const content = copy(value)
  return {
    content,
    isChanged: !isEquivalent(base, content) && !isEquivalent(base, readBlanks(content, base)),
  }
}

/** Whether two containers can be the same, before any of their values are compared. */
function isSameShape(value: AnyData, keys: Set<string>, base: unknown): base is AnyData {
  if (!isContainer(base) || Array.isArray(value) !== Array.isArray(base)) return false
  if (Array.isArray(value) && value.length !== base.length) return false
  return Object.keys(base).every((key) => keys.has(key) || own(base, key) == null)
}

/** It holds for as long as the value keeps its keys. */
function compareParts(value: AnyData, base: unknown): Compare {
  const keys = Object.keys(value)
  const like = isSameShape(value, new Set(keys), base) ? base : undefined
  const compareAll = gather(
    keys.map((key) => compareAt(value, key, like && own(like, key))),
    (parts) => ({ isChanged: parts.some((it) => it.isChanged), content: parts.map((it) => it.content) }),
  )
  return () => {
    const { isChanged, content } = compareAll()
    return { isChanged: isChanged || !like, content: [keys, content] }
  }
}

function compareContainer(read: () => unknown, base: unknown): Compare {
  let inParts: ComputedRef<Compare | undefined> | undefined
  function split() {
    const value = read()
    return isLarge(value) && !isTangled(unproxied(value)) ? compareParts(value, base) : undefined
  }
  return remember(() => {
    if (!inParts && isLarge(read())) inParts = computed(split)
    return inParts?.value?.() ?? compareWhole(read(), base)
  })
}

/** A text or a number is quicker to compare again than to remember. */
function compareAt(parent: AnyData, key: string, base: unknown): Compare {
  // Unlike `own`, `in` follows a key that is missing.
  const read = () => (key in parent ? own(parent, key) : undefined)
  let compareNested: Compare | undefined
  return () => {
    if (compareNested) return compareNested()
    const value = read()
    if (!isContainer(value)) return compareWhole(value, base)
    compareNested = compareContainer(read, base)
    return compareNested()
  }
}

/** Compares a clone with what `baseline` gives, which has to be reactive. So is all that this returns. */
export function createComparison(clone: AnyData, baseline: () => AnyData) {
  let fields = new Map<string, { base: unknown; compare: Compare }>()

  // Vue does not hear of a Date that is changed in place, so each value is read afresh along with the baseline.
  // A large one is spared that until its own baseline changes.
  const layout = computed(() => {
    const saved = baseline()
    const earlier = fields
    fields = new Map()
    for (const field of new Set([...Object.keys(saved), ...Object.keys(clone)])) {
      const [base, known] = [own(saved, field), earlier.get(field)]
      const isSpared = known && known.base === base && isLarge(base)
      fields.set(field, isSpared ? known : { base, compare: compareAt(clone, field, base) })
    }
    const namesIfChanged = [...fields].map(([field, { compare }]) => {
      return () => (compare().isChanged ? [field] : [])
    })
    return { fields, findChanged: gather(namesIfChanged, (names) => names.flat()) }
  })
  const changedFields = remember(() => layout.value.findChanged())

  return {
    /** Whoever reads this follows each edit, even one to a field that had changed before. */
    changedFields,
    isDirty: remember(() => changedFields().length > 0),
    contentOf: (field: string): unknown => layout.value.fields.get(field)?.compare().content,
  }
}
