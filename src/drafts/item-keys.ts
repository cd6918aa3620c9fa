/** Keys for the objects in a form's arrays, by which rows, messages and marks follow an item that moves. */
import { toRaw } from 'vue'
import { unproxied } from '../records/record-proxy.js'
import { isTangled } from '../support/copy.js'
import { isObject, own, valueAt } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer } from '../support/value-kinds.js'
import { idOfItem } from './items.js'

/** Of the items that had no id when first asked. They keep their key once they have one. */
const keys = new WeakMap<object, string>()
let count = 0

export function keyOfItem(item: unknown): string {
  if (!isObject(item)) return String(item)
  const raw = unproxied(item)
  const id = idOfItem(raw)
  if (!keys.has(raw) && id === undefined) keys.set(raw, `new:${++count}`)
  return keys.get(raw) ?? `id:${id}`
}

function shareKeys(source: unknown, target: unknown) {
  if (!isContainer(source) || !isContainer(target)) return
  for (const key of Object.keys(target)) {
    const [original, twin] = [source[key], own(target, key)]
    if (Array.isArray(target) && isContainer(twin)) keys.set(twin, keyOfItem(original))
    shareKeys(original, twin)
  }
}

/** Gives the items in a copy of a clone's values the keys that they have in the clone. */
export function withItemKeys(clone: AnyData, values: AnyData): AnyData {
  for (const field in values) if (!isTangled(values[field])) shareKeys(toRaw(clone)[field], values[field])
  return values
}

/** A path with each item's key in place of its index. */
export function toKeyedPath(data: unknown, path: string[]): string[] {
  return path.map((key) => {
    const isItem = Array.isArray(data)
    data = valueAt(data, [key])
    return isItem && isObject(data) ? keyOfItem(data) : key
  })
}

/** Where a keyed path leads in `data`, or `undefined` if one of its items is not there. */
export function fromKeyedPath(data: unknown, keyedPath: string[]): string[] | undefined {
  const path: string[] = []
  for (const step of keyedPath) {
    const items: unknown[] | undefined = Array.isArray(data) && /^(id|new):/.test(step) ? data : undefined
    const index = items?.findIndex((item) => isObject(item) && keyOfItem(item) === step)
    if (index === -1) return undefined
    path.push(String(index ?? step))
    data = valueAt(data, path.slice(-1))
  }
  return path
}
