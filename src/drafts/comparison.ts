/**
 * Keeps a form's clone compared with its baseline as the user types. A large value is compared in parts, in a tree
 * of computeds, so a keystroke repeats the comparison of one line and of a few groups above it.
 */
import { computed, type ComputedRef } from 'vue'
import { unproxied } from '../records/record-proxy.js'
import { copy, isTangled } from '../support/copy.js'
import { isEquivalent } from '../support/equivalence.js'
import { own } from '../support/objects.js'
import type { Memo } from '../support/tree-walk.js'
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

/** One key of an object in the clone. */
interface Part {
  parent: AnyData
  key: string
  base: unknown
  /** Made once it holds a container. A text or a number is quicker to compare again than to remember. */
  remembered?: ComputedRef<Comparison>
}

/** Merges what `read` gives for many items, so that a change to one reads only those in its group again. */
function gather<Item, T>(items: Item[], read: (item: Item) => T, merge: (results: T[]) => T): () => T {
  if (items.length <= GROUP_SIZE) return () => merge(items.map(read))
  const groups: ComputedRef<T>[] = []
  for (let start = 0; start < items.length; start += GROUP_SIZE)
    groups.push(computed(gather(items.slice(start, start + GROUP_SIZE), read, merge)))
  return gather(groups, (group) => group.value, merge)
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

function compareWhole(value: unknown, base: unknown, memo?: Memo): Comparison {
  const content = copy(value, memo)
  return {
    content,
    isChanged: !isEquivalent(base, content, memo) && !isEquivalent(base, readBlanks(content, base)),
  }
}

/** Whether two containers can be the same, before any of their values are compared. */
function isSameShape(value: AnyData, keys: Set<string>, base: unknown): base is AnyData {
  if (!isContainer(base) || Array.isArray(value) !== Array.isArray(base)) return false
  if (Array.isArray(value) && value.length !== base.length) return false
  return Object.keys(base).every((key) => keys.has(key) || own(base, key) == null)
}

const mergeComparisons = (parts: Comparison[]): Comparison => ({
  isChanged: parts.some((it) => it.isChanged),
  content: parts.map((it) => it.content),
})

/** Gives the function that compares a large value part by part. It holds for as long as the value keeps its keys. */
function split(value: unknown, base: unknown): (() => Comparison) | undefined {
  if (!isLarge(value) || isTangled(unproxied(value))) return undefined
  const keys = Object.keys(value)
  const like = isSameShape(value, new Set(keys), base) ? base : undefined
  const parts = keys.map((key) => ({ parent: value, key, base: like && own(like, key) }))
  const compareAll = gather(parts, compare, mergeComparisons)
  return () => {
    const { isChanged, content } = compareAll()
    return { isChanged: isChanged || !like, content: [keys, content] }
  }
}

/** Unlike `own`, `in` follows a key that is missing. */
const valueOf = ({ parent, key }: Part) => (key in parent ? own(parent, key) : undefined)

function remember(part: Part): ComputedRef<Comparison> {
  let inParts: ComputedRef<ReturnType<typeof split>> | undefined
  return computed(() => {
    if (!inParts && isLarge(valueOf(part))) inParts = computed(() => split(valueOf(part), part.base))
    return inParts?.value?.() ?? compareWhole(valueOf(part), part.base)
  })
}

function compare(part: Part): Comparison {
  if (!part.remembered) {
    const value = valueOf(part)
    if (!isContainer(value)) return compareWhole(value, part.base)
    part.remembered = remember(part)
  }
  return part.remembered.value
}

/** Fields with cycles may all lead to the same objects, which one comparison for all of them walks once. */
function rememberTogether(parts: Part[]): void {
  const all = computed(() => {
    const memo: Memo = {}
    return parts.map((part) => compareWhole(valueOf(part), part.base, memo))
  })
  parts.forEach((part, at) => (part.remembered = computed(() => all.value[at])))
}

const keyIfChanged = (part: Part) => (compare(part).isChanged ? [part.key] : [])

/** Compares a clone with what `baseline` gives, which has to be reactive. So is all that this returns. */
export function createComparison(clone: AnyData, baseline: () => AnyData) {
  let fields = new Map<string, Part>()

  // Vue does not hear of a Date that is changed in place, so each value is read afresh along with the baseline.
  // A large one is spared that until its own baseline changes.
  const layout = computed(() => {
    const saved = baseline()
    const earlier = fields
    const tangled: Part[] = []
    fields = new Map()
    for (const field of new Set([...Object.keys(saved), ...Object.keys(clone)])) {
      const [base, known] = [own(saved, field), earlier.get(field)]
      const isSpared = known && known.base === base && isLarge(base)
      const part = isSpared ? known : { parent: clone, key: field, base }
      fields.set(field, part)
      if (!isSpared && isTangled(base)) tangled.push(part)
    }
    if (tangled.length > 1) rememberTogether(tangled)
    return gather([...fields.values()], keyIfChanged, (keys) => keys.flat())
  })
  const changedFields = computed(() => layout.value())

  return {
    /** Whoever reads this follows each edit, even one to a field that had changed before. */
    changedFields,
    isDirty: computed(() => changedFields.value.length > 0),
    contentOf(field: string): unknown {
      void layout.value
      const part = fields.get(field)
      return part && compare(part).content
    },
  }
}
