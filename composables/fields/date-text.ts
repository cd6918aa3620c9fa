/**
 * Between a field that holds an ISO string, a Date or a timestamp, and the text of a native date input.
 * A date-time input shows the user's own clock. A date input shows the day as it is written, in every time zone.
 */
export type DateType = 'date' | 'datetime-local'

const DAY_LENGTH = 'yyyy-mm-dd'.length
const WITH_TIME = /^\d{4}-\d\d-\d\d[T ]\d/
const WITH_ZONE = /^\d{4}-\d\d-\d\d[T ].*(Z|[+-]\d\d(:?\d\d)?)$/

const isInstant = (value: unknown): value is Date | number =>
  value instanceof Date || typeof value === 'number'

/** ISO text without a zone, as the user's clock shows that instant. */
const toLocalText = (date: Date) =>
  new Date(+date - date.getTimezoneOffset() * 60_000).toJSON()?.slice(0, -1) ?? ''

/** `new Date(2030, 0, 5)` means that day here, whatever day it is in UTC. */
const isLocalMidnight = (date: Date) => toLocalText(date).endsWith('T00:00:00.000')

export function toDateText(type: DateType, value: unknown, withSeconds = false): string {
  const text = String(value ?? '')
  if (type === 'datetime-local') {
    if (!isInstant(value) && !WITH_ZONE.test(text)) return text
    const local = toLocalText(new Date(isInstant(value) ? value : text))
    return local.slice(0, local.lastIndexOf(withSeconds ? '.' : ':'))
  }
  if (!isInstant(value)) return WITH_TIME.test(text) ? text.slice(0, DAY_LENGTH) : text
  const date = new Date(value)
  return (isLocalMidnight(date) ? toLocalText(date) : (date.toJSON() ?? '')).slice(0, DAY_LENGTH)
}

/** The value for an input's text, in the form of the one `before`. A new day keeps the time of day. */
export function fromDateText(type: DateType, text: string, before: unknown): unknown {
  if (!text) return null
  if (!isInstant(before)) {
    const written = typeof before === 'string' && WITH_TIME.test(before) ? before : ''
    if (type === 'date') return text + written.slice(DAY_LENGTH)
    return written && !WITH_ZONE.test(written) ? text : (new Date(text).toJSON() ?? text)
  }
  const old = new Date(before)
  const time = isLocalMidnight(old) ? 'T00:00' : (old.toJSON() ?? '').slice(DAY_LENGTH)
  const date = new Date(type === 'date' ? text + time : text)
  if (Number.isNaN(+date)) return text
  return before instanceof Date ? date : +date
}
