import { BadRequest } from '@feathersjs/errors'
import { isObject, own } from './objects.js'
import { MAX_DEPTH } from './tree-walk.js'
import { isContainer, STATE } from './value-kinds.js'

/** How much of a long path an error shows. */
const SHOWN_KEYS = 8

/** Whether the wire goes through an object's fields, as it does for an embedded record too. */
function isSentByFields(value: unknown): value is Record<string, unknown> {
  if (!isObject(value) || typeof value.toJSON === 'function') return false
  return isContainer(value) || !!(value as { [STATE]?: unknown })[STATE]
}

/** Throws a `BadRequest` for data that is cyclic or nested too deeply, which would overflow a transport's stack. */
export function refuseUnsendable(data: unknown): void {
  const path: string[] = []
  const ancestors = new Set<unknown>()
  /** The levels in each object that has passed, so that a shared one is checked once. */
  const heights = new Map<unknown, number>()

  function refuse(problem: string): never {
    const name = path.slice(0, SHOWN_KEYS).join('.') + (path.length > SHOWN_KEYS ? '…' : '')
    throw new BadRequest(`This data cannot be saved: "${name}" ${problem}`)
  }

  function heightOf(value: unknown): number {
    if (!isSentByFields(value)) return 0
    if (ancestors.has(value))
      refuse('is cyclic: it refers to an object that holds it. Store an id there instead.')
    let height = heights.get(value)
    if (path.length + (height ?? 1) - 1 > MAX_DEPTH)
      refuse(`is nested deeper than ${MAX_DEPTH} levels. Flatten it, or save its parts as records.`)
    if (height) return height

    height = 1
    ancestors.add(value)
    for (const key of Object.keys(value)) {
      path.push(key)
      height = Math.max(height, heightOf(own(value, key)) + 1)
      path.pop()
    }
    ancestors.delete(value)
    heights.set(value, height)
    return height
  }

  heightOf(data)
}
