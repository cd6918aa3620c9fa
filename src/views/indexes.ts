import { isScalar, listedValues } from '../query/match.js'
import { isDateText, numberOf } from '../query/value-forms.js'
import type { Entry } from '../records/entry.js'
import type { Records } from '../records/records.js'
import { cached, isObject } from '../support/objects.js'
import type { Query } from '../support/types.js'

/** Holds the records whose value is an array or an object, which any equality might match. */
const LOOSE = {}

/** Values that may match each other share a bucket: `true`, 1 and '1'. */
function bucketOf(value: unknown): unknown {
  if (isObject(value)) return LOOSE
  const number = numberOf(value)
  return isNaN(number) ? value : number
}

/**
 * The records that have, or once had, each value of a field. Views test every candidate anyway, so a
 * change only has to append, and the index is built anew once it has doubled.
 */
interface Index {
  buckets: Map<unknown, Entry[]>
  version: number
  roomLeft: number
}

/** Narrows the records that a filter has to be tried on. */
export class Indexes {
  private readonly byField = new Map<string, Index>()

  constructor(private readonly records: Records) {}

  clear(): void {
    this.byField.clear()
  }

  dropStale(): void {
    for (const [field, { version }] of this.byField)
      if (!this.records.log.since(version)) this.byField.delete(field)
  }

  candidates(filter: Query): Iterable<Entry> {
    const { records } = this
    let best: Entry[][] | undefined
    const sizeOf = (buckets: Entry[][]) => buckets.reduce((sum, bucket) => sum + bucket.length, 0)

    for (const [field, condition] of Object.entries(filter)) {
      if (field.startsWith('$') || field.includes('.')) continue
      const values = listedValues(condition)
      if (!values?.every((value) => isScalar(value) && !isDateText(value))) continue
      if (field === records.idField) {
        return [...values.flatMap((id) => records.get(`${id}`) ?? []), ...records.rawTemps.values()]
      }
      const { buckets } = this.upToDate(field)
      const found = [...new Set([...values.map(bucketOf), LOOSE])].map((value) => buckets.get(value) ?? [])
      if (!best || sizeOf(found) < sizeOf(best)) best = found
    }
    return best ? ([] as Entry[]).concat(...best) : this.all()
  }

  private all(): Entry[] {
    return [...this.records.rawItems.values(), ...this.records.rawTemps.values()]
  }

  private upToDate(field: string): Index {
    const { log } = this.records
    let index = this.byField.get(field)
    let entries = index && log.since(index.version)
    if (!index || !entries || entries.length > index.roomLeft) {
      entries = this.all()
      index = { buckets: new Map(), version: 0, roomLeft: entries.length * 2 }
      this.byField.set(field, index)
    }
    for (const entry of entries) {
      cached(index.buckets, bucketOf(entry.data[field]), newBucket).push(entry)
    }
    index.roomLeft -= entries.length
    index.version = log.version
    return index
  }
}

const newBucket = (): Entry[] => []
