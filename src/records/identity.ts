import { keyOfId } from '../query/key.js'
import type { AnyData } from '../support/types.js'

/**
 * Where a store's ids come from.
 * - `unknown`: no row has shown it yet.
 * - `row`: rows arrive with their id.
 * - `model`: rows arrive without one, and `setupInstance` builds it from their other fields.
 */
export type IdSource = 'unknown' | 'row' | 'model'

interface IdentityContext {
  /** Gives a row's fields as the Model leaves them, or nothing if there is no Model. */
  runModel(row: AnyData): AnyData | undefined
  hasItems(): boolean
  /** The id field has turned out to be `_id`. */
  onSwitch(): void
}

/** Knows which field identifies a store's records. Without an `idField`, the rows decide between `id` and `_id`. */
export class Identity {
  field: string
  /** Only the server's own rows settle this. A restored row has its id whoever built it. */
  source: IdSource = 'unknown'

  constructor(
    private readonly givenField: string | undefined,
    private readonly context: IdentityContext,
  ) {
    this.field = givenField ?? 'id'
  }

  /** Whether the field has its final name. */
  get isKnown(): boolean {
    return this.givenField !== undefined || this.source !== 'unknown' || this.field === '_id'
  }

  /** Call with any row before its id is read. One that the app or storage gives decides only in an empty store. */
  learn(row: AnyData): void {
    if (this.suggestsUnderscore(row) && !this.context.hasItems()) this.field = '_id'
  }

  /** A row from the server, with the id that its Model builds if it came without one. */
  withId(row: AnyData): AnyData {
    if (this.source === 'row') return row
    if (this.suggestsUnderscore(row)) {
      this.field = '_id'
      this.context.onSwitch()
    }
    if (row[this.field] != null) {
      if (this.source === 'unknown') this.source = 'row'
      return row
    }
    const id = this.idBuiltFor(row)
    if (id == null) return row
    this.source = 'model'
    return { ...row, [this.field]: id }
  }

  /** The fields to add to a `$select` so that its rows have ids, the likeliest first. */
  fieldsToSelect(): string[] {
    if (this.source === 'model') return []
    return this.isKnown ? [this.field] : ['id', '_id']
  }

  private suggestsUnderscore(row: AnyData): boolean {
    return !this.isKnown && row.id == null && row._id != null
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
      return this.context.runModel(row)?.[this.field]
    } catch {
      // A Model may need fields that this row lacks.
      return undefined
    }
  }
}
