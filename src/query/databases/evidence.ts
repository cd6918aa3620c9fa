import { cached } from '../../support/objects.js'
import { ENUM, type Scalar } from './columns.js'
import type { Readings } from './readings.js'

/** So many different values, all in alphabetical order, are taken for text rather than an enum. */
const VALUES_OF_FREE_TEXT = 10

/**
 * What a service's answers have shown of its database, as the readings that they have ruled out for each field.
 * Once `{ done: false }` has been answered with a row whose `done` is 0, that is no longer in doubt.
 */
export class Evidence {
  private readonly ruledOut = new Map<string, Set<string>>()
  private readonly sortedValues = new Map<string, Set<Scalar>>()

  /** What all the readings that remain agree on, or `undefined`. */
  agreedOn<Result>(field: string, readings: Readings<Result>): Result | undefined {
    const ruledOut = this.ruledOut.get(field)
    const results = readings.filter(([name]) => !ruledOut?.has(name)).map(([, result]) => result)
    return results.every((result) => result === results[0]) ? results[0] : undefined
  }

  ruleOut<Result>(field: string, readings: Readings<Result>, isWrong: (result: Result) => boolean): void {
    for (const [name, result] of readings) {
      if (result !== undefined && isWrong(result)) this.ruledOutFor(field).add(name)
    }
  }

  /** Notes a value that an answer was sorted by. */
  noteSorted(field: string, value: Scalar): void {
    const values = cached(this.sortedValues, field, () => new Set<Scalar>())
    if (values.size < VALUES_OF_FREE_TEXT) values.add(value)
    const ruledOut = this.ruledOutFor(field)
    const mayBeText = !ruledOut.has('binary text') || !ruledOut.has('collated text')
    if (values.size === VALUES_OF_FREE_TEXT && mayBeText) ruledOut.add(ENUM.name)
    else ruledOut.delete(ENUM.name)
  }

  clear(): void {
    this.ruledOut.clear()
    this.sortedValues.clear()
  }

  private ruledOutFor(field: string): Set<string> {
    return cached(this.ruledOut, field, () => new Set<string>())
  }
}
