/** A short stand-in for "this field holds this value", which fits in a URL however long the value is. */

const DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/

/** Works on the text, because `Number` would lose digits. */
function withoutPadding(decimal: string): string {
  if (!decimal.includes('.')) return decimal
  let end = decimal.length
  while (decimal[end - 1] === '0') end--
  return decimal.slice(0, decimal[end - 1] === '.' ? end - 1 : end)
}

function spellText(text: string, parse: boolean): string {
  if (parse && DECIMAL.test(text)) return withoutPadding(text)
  return JSON.stringify(parse && INSTANT.test(text) ? (new Date(text).toJSON() ?? text) : text)
}

/** The same text for `true` and 1, for null and absent, for a Date and its ISO text, and for any order of keys. */
function spell(value: unknown, parseTexts: boolean): string {
  if (typeof value === 'string') return spellText(value, parseTexts)
  if (typeof value === 'boolean') return String(Number(value))
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value)
  if (typeof value !== 'object' || value === null) return 'null'
  if (Array.isArray(value)) return `[${Array.from(value, (item) => spell(item, parseTexts)).join()}]`

  const fields = value as Record<string, unknown>
  if (typeof fields.toJSON === 'function') {
    const json: unknown = fields.toJSON()
    return spell(json, parseTexts || typeof json === 'string')
  }
  const parts: string[] = []
  for (const key of Object.keys(fields).sort()) {
    const spelled = spell(fields[key], parseTexts)
    if (spelled !== 'null') parts.push(`${JSON.stringify(key)}:${spelled}`)
  }
  return `{${parts.join()}}`
}

/** Two 32-bit lanes in the manner of FNV-1a. It guards no secret, and Web Crypto has no synchronous hash. */
function hash(text: string): string {
  let low = 0x811c9dc5
  let high = 0x9e3779b9
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193)
    high = Math.imul(high ^ low, 0x85ebca6b)
    high ^= high >>> 15
    low ^= high >>> 7
  }
  return ((high >>> 11) * 2 ** 32 + (low >>> 0)).toString(36)
}

/**
 * At most 11 characters. The server also tries `parseTexts`, which reads '10.50' as 10.5 and an instant in any
 * zone as its Date. A client never does, so two texts must match exactly: version '1.10' is not '1.1'.
 */
export const fingerprint = (field: string, value: unknown, parseTexts = false) =>
  hash(`${JSON.stringify(field)}:${spell(value, parseTexts)}`)
