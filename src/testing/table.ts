/** A service that holds its rows in memory, and behaves as one on a database does. */
import { Conflict } from '@feathersjs/errors'
import type { Id, NullableId, PaginationOptions, Params } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import type { Query } from 'sift'
import { compileLike } from '../query/like.js'
import { sift } from '../query/sift.js'
import { fail } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import { asJson } from './wire.js'

export interface TableOptions {
  idField: string
  paginate: PaginationOptions | false
  /** More `$` keys that a query may hold. */
  operators?: string[]
}

const like =
  (ignoreCase: boolean, isWanted: boolean) =>
  (pattern: string, ...rest: [Query<unknown>, Parameters<typeof sift.createEqualsOperation>[2]]) => {
    const fits = compileLike(String(pattern), ignoreCase)
    const test = (value: unknown) => typeof value === 'string' && fits(value) === isWanted
    return sift.createEqualsOperation(test, ...rest)
  }

const SQL_OPERATIONS = {
  $like: like(false, true),
  $notlike: like(false, false),
  $notLike: like(false, false),
  $ilike: like(true, true),
  $iLike: like(true, true),
  $notilike: like(true, false),
  $notILike: like(true, false),
}
const MONGODB_OPERATORS = ['$regex', '$options', '$exists', '$all', '$size', '$elemMatch']

/** Rows go in as JSON, as they come out. So a `Date` that a hook sets compares with the text in a client's query. */
export class Table extends MemoryService<AnyData> {
  /** Whether new ids are text, in the shape of MongoDB's. */
  readonly hasTextIds: boolean
  lastNumber: number

  constructor(path: string, rows: readonly object[], { idField, paginate, operators = [] }: TableOptions) {
    super({
      id: idField,
      multi: true,
      paginate,
      operators: [...Object.keys(SQL_OPERATIONS), ...MONGODB_OPERATORS, ...operators],
      matcher: (query: object) => sift.default(query, { operations: SQL_OPERATIONS }),
    })
    const copies = asJson(rows) as AnyData[]
    const ids = copies.map((row) => row[idField]).filter((id) => id != null)
    this.hasTextIds = ids.length ? typeof ids[0] === 'string' : idField === '_id'
    this.lastNumber = ids.reduce<number>(
      (last, id) => (typeof id === 'number' ? Math.max(last, id) : last),
      0,
    )
    const taken = new Set(ids.map(String))
    for (const row of copies) {
      const id = (row[idField] ??= this.newId((it) => taken.has(it))) as Id
      if (Object.hasOwn(this.store, id))
        fail(`Two rows of "${path}" have the ${idField} ${id}. Give each row its own.`)
      this.store[id] = row
    }
  }

  newId(isTaken = (id: string) => Object.hasOwn(this.store, id)): Id {
    const number = ++this.lastNumber
    const id = this.hasTextIds ? number.toString(16).padStart(24, '0') : number
    return isTaken(String(id)) ? this.newId(isTaken) : id
  }

  override _create(data: AnyData, params?: Params): Promise<AnyData>
  override _create(data: AnyData[], params?: Params): Promise<AnyData[]>
  override async _create(data: AnyData | AnyData[], params?: Params): Promise<AnyData | AnyData[]> {
    if (Array.isArray(data)) return Promise.all(data.map((row) => this._create(row, params)))
    const id = (data[this.id] || this.newId()) as Id
    if (Object.hasOwn(this.store, id)) throw new Conflict(`A record with the ${this.id} '${id}' exists`)
    if (typeof id === 'number') this.lastNumber = Math.max(this.lastNumber, id)
    return super._create({ ...asJson(data), [this.id]: id }, params)
  }

  override _update(id: Id, data: AnyData, params?: Params): Promise<AnyData> {
    return super._update(id, asJson(data), params)
  }

  override _patch(id: null, data: AnyData, params?: Params): Promise<AnyData[]>
  override _patch(id: Id, data: AnyData, params?: Params): Promise<AnyData>
  override _patch(id: NullableId, data: AnyData, params?: Params): Promise<AnyData | AnyData[]> {
    return super._patch(id, asJson(data), params)
  }
}
