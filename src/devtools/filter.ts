/** The filter box: each of its words has to occur somewhere, in any case. */
import { isObject } from '../support/objects.js'
import { isSecret, maskTokens, rawOf } from './text.js'

const SEARCHED_DEPTH = 3
const SEARCHED_ITEMS = 100

export const wordsOf = (filter: string): string[] => filter.toLowerCase().split(/\s+/).filter(Boolean)

/** Whether a word occurs in a value or in those within it. What is masked is left out. */
export function contains(value: unknown, word: string, depth = SEARCHED_DEPTH): boolean {
  if (!isObject(value)) return value != null && maskTokens(String(value)).toLowerCase().includes(word)
  if (!depth || ArrayBuffer.isView(value)) return false
  const data = rawOf(value)
  const fields = Object.keys(Array.isArray(data) ? data.slice(0, SEARCHED_ITEMS) : data)
  return fields.some(
    (field) =>
      contains(Object.getOwnPropertyDescriptor(data, field)?.value, word, depth - 1) && !isSecret(field),
  )
}

export const matches = (texts: unknown[], words: string[]): boolean =>
  words.every((word) => texts.some((text) => contains(text, word)))
