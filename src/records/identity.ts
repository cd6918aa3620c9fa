import { keyOfId } from '../query/key.js'
import type { AnyData } from '../support/types.js'

/**
 * Where a store's ids come from.
 * - `unknown`: no row has shown it yet.
 * - `row`: rows arrive with their id.
 * - `model`: rows arrive without one, and `setupInstance` builds it from their other fields.
 */
export type IdSource = 'unknown' | 'row' | 'model'

/** Knows which field identifies a store's records. Without an `idField`, the first row decides between `id` and `_id`. */
export class Identity {
  field: string
  source: IdSource = 'unknown'

  constructor(
    private readonly givenField: string | undefined,
    /** Gives a row's fields as the Model leaves them, or nothing if there is no Model. */
    private readonly runModel: (row: AnyData) => AnyData | undefined,
  ) {
    this.field = givenField ?? 'id'
  }

  get isGiven(): boolean {
    return this.givenField !== undefined
  }

  /** Call with each row before its id is read. */
  learn(row: AnyData): void {
    if (this.source !== 'unknown') return
    if (!this.isGiven && row.id == null && row._id != null) this.field = '_id'
    if (row[this.field] != null) this.source = 'row'
  }

  /** A row from the server, with the id that its Model builds if it came without one. */
  withId(row: AnyData): AnyData {
    this.learn(row)
    if (row[this.field] != null || this.source === 'row') return row
    const id = this.idBuiltFor(row)
    if (id == null) return row
    this.source = 'model'
    return { ...row, [this.field]: id }
  }

  /** The fields to add to a `$select` so that its rows have ids, the likeliest first. */
  fieldsToSelect(): string[] {
    if (this.source === 'model') return []
    return this.source === 'row' || this.isGiven ? [this.field] : ['id', '_id']
  }

  /** A default that is the same for every row, or random, identifies nothing. */
  private idBuiltFor(row: AnyData): unknown {
    const id = this.tryModel(row)
    if (id == null || keyOfId(id) === keyOfId(this.tryModel({}))) return undefined
    const isRepeatable = this.source === 'model' || keyOfId(id) === keyOfId(this.tryModel(row))
    return isRepeatable ? id : undefined
  }

  private tryModel(row: AnyData): unknown {
    try {
      return this.runModel(row)?.[this.field]
    } catch {
      // A Model may need fields that this row lacks.
      return undefined
    }
  }
}
