/** What a clone is compared with to find the user's edits. */
import { hasOwn } from '../support/objects.js'
import type { AnyData } from '../support/types.js'

export class Baseline {
  /** The record as the clone last took it in. */
  fields: AnyData = {}
  /** The values that each of the clone's saves in flight has sent, oldest first. */
  readonly saves = new Set<AnyData>()

  /** The latest value in flight for each field. */
  get beingSaved(): AnyData {
    return Object.assign({}, ...this.saves)
  }

  /** A save counts as done until it fails, so a form is clean as soon as it is submitted. */
  get afterSaves(): AnyData {
    return { ...this.fields, ...this.beingSaved }
  }

  /** The baseline alone, and with each one of the saves. */
  get versions(): AnyData[] {
    return [{}, ...this.saves].map((sent) => ({ ...this.fields, ...sent }))
  }

  readonly isBeingSaved = (field: string): boolean => hasOwn(this.beingSaved, field)
}
