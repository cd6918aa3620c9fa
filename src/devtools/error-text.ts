/** What a server's error says beyond its message. */
import { fieldErrorsOf } from '../../composables/field-errors.js'
import { isClash } from '../connection/call-errors.js'
import { isEmpty, isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { countOf, isSecret, MASK, shorten, toText } from './text.js'

const SHOWN_MESSAGES = 10

/** A secret field's message may quote its value. */
const messageLine = ([path, message]: [string, string]) =>
  `${shorten(path)}: ${path.split('.').some(isSecret) ? MASK : shorten(message)}`

/** A line for each field's message, as a form would show it. An error that has none gives its `data`. */
export function errorDetails(error: unknown): string[] {
  try {
    // The forms' reader gives the last first.
    const messages = Object.entries(fieldErrorsOf(error)).reverse()
    const lines = messages.slice(0, SHOWN_MESSAGES).map(messageLine)
    const hidden = messages.length - lines.length
    if (hidden) lines.push(`And ${countOf(hidden, 'more field')}.`)
    // The data of a conflict is the library's own, and its message names the fields.
    const data = isClash(error) ? undefined : (error as AnyData | undefined)?.data
    const hasData = isObject(data) ? !isEmpty(data) : data != null
    return lines.length || !hasData ? lines : [`data: ${toText(data)}`]
  } catch {
    return ['(unreadable)']
  }
}
