/** Mistakes in an object of options. Keys that resemble none of ours pass, since Pinia's plugins have their own. */
import { hasOwn, isObject } from '../support/objects.js'
import { advise } from './advise.js'
import { nameMeantBy } from './spelling.js'

/** What an option takes. */
export interface Rule {
  accepts(value: unknown): boolean
  expected: string
}

export interface OptionsSpec {
  /** What takes the options, as the app's code names it. */
  subject: string
  rules: Record<string, Rule>
  /** Keys that belong somewhere else, each with its cure. */
  misplaced?: Record<string, string>
}

export const anything: Rule = { accepts: () => true, expected: '' }
export const flag: Rule = { accepts: (value) => typeof value === 'boolean', expected: 'true or false' }
export const text: Rule = { accepts: (value) => typeof value === 'string', expected: 'a string' }
export const list: Rule = { accepts: Array.isArray, expected: 'an array' }
export const callback: Rule = { accepts: (value) => typeof value === 'function', expected: 'a function' }
export const number: Rule = {
  accepts: (value) => /^(number|string)$/.test(typeof value) && value !== '' && !isNaN(Number(value)),
  expected: 'a number',
}

export const oneOf = (...values: string[]): Rule => ({
  accepts: (value) => values.includes(value as string),
  expected: `one of ${values.map((value) => `'${value}'`).join(', ')}`,
})

export const either = (a: Rule, b: Rule): Rule => ({
  accepts: (value) => a.accepts(value) || b.accepts(value),
  expected: `${a.expected}, or ${b.expected}`,
})

export const realtime: Rule = oneOf('merge', 'refetch', 'off')

export function checkOptions(
  owner: object,
  options: unknown,
  { subject, rules, misplaced = {} }: OptionsSpec,
) {
  if (!isObject(options)) return
  for (const [key, value] of Object.entries(options)) {
    if (value == null) continue
    if (hasOwn(rules, key)) {
      // `false` is how an option is commonly left off: `isDraft && 500`.
      if (value !== false && !rules[key].accepts(value))
        advise(owner, `${subject} cannot use this value of "${key}". Give it ${rules[key].expected}.`)
      continue
    }
    const meant = nameMeantBy(key, Object.keys(rules))
    const cure = hasOwn(misplaced, key) ? misplaced[key] : meant && `Write "${meant}".`
    if (cure) advise(owner, `${subject} does not take "${key}", so it does nothing. ${cure}`)
  }
}
