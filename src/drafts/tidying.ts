/**
 * Keeps the server's tidying out of a field that is saved as it is typed. Say the user types "buy ", pauses, and
 * the server stores "buy". If that flowed back, the next word would make "buymilk".
 */
import { isEquivalent } from '../support/equivalence.js'
import { isTangled } from '../support/copy.js'
import { isObject, own, valueAt } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer } from '../support/value-kinds.js'
import { withValueAt } from './merge.js'

/** A text or a number that the user typed, and what the server made of it. */
interface Tidied {
  path: string[]
  typed: unknown
  stored: unknown
}

function findTidied(before: unknown, typed: unknown, stored: unknown, path: string[]): Tidied[] {
  if (isEquivalent(typed, before) || isEquivalent(typed, stored)) return []
  if (!isObject(typed)) {
    const isTyped = typeof typed === 'string' || typeof typed === 'number'
    return isTyped ? [{ path, typed, stored }] : []
  }
  if (!isContainer(typed) || !isContainer(stored)) return []
  return Object.keys(typed).flatMap((key) =>
    findTidied(valueAt(before, [key]), own(typed, key), own(stored, key), [...path, key]),
  )
}

export class Tidying {
  /** The fields that the user is typing in, each with the tidying that is kept from it. */
  private readonly typing = new Map<string, Tidied[]>()

  /** Notes which fields the user is in now. Returns those that they have left, and whose tidying is due. */
  moveTo(fields: string[]): AnyData {
    const left = [...this.typing].filter(([field]) => !fields.includes(field))
    for (const [field] of left) this.typing.delete(field)
    for (const field of fields) if (!this.typing.has(field)) this.typing.set(field, [])
    return Object.fromEntries(left.filter(([, tidied]) => tidied.length))
  }

  /** Notes what the server made of a save. `before` is the baseline that it started from. */
  noteAnswer(before: AnyData, sent: AnyData, stored: AnyData): void {
    for (const field of this.typing.keys()) {
      if (!(field in sent) || isTangled(sent[field])) continue
      this.typing.set(field, findTidied(own(before, field), sent[field], own(stored, field), []))
    }
  }

  /** A record's data with the typed values in place of their tidied forms. Anyone's later change shows. */
  undo(data: AnyData): AnyData {
    let result = data
    for (const [field, tidied] of this.typing) {
      for (const { path, typed, stored } of tidied) {
        if (!isEquivalent(valueAt(own(data, field), path), stored)) continue
        result = { ...result, [field]: withValueAt(own(result, field), path, typed) }
      }
    }
    return result
  }
}
