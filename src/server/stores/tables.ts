/** The few operations that the shared store needs, on knex and on MongoDB. Neither package is imported. */

/** A receipt, a lock, or an owner's horizon. Each column is one word, which no mapping of names will change. */
export interface Entry {
  id: string
  owner: string
  time: number
  /** Tells one holder of the id from the next. */
  holder: string
  /** Until when the holder counts as alive. */
  lease: number
  digest: string
  /** Empty while the write runs. */
  outcome: string
}

type Match = Partial<Pick<Entry, 'id' | 'owner' | 'holder' | 'lease'>>

export interface Table {
  /** False if the id is taken. */
  insert(entry: Entry): Promise<boolean>
  read(id: string): Promise<Entry | undefined>
  update(match: Match, changes: Partial<Entry>): Promise<unknown>
  remove(match: Match): Promise<unknown>
  /** Moves an entry's time on, never back. */
  advance(id: string, time: number): Promise<unknown>
  /** Removes what is older than `time`, and whose lease ended before `now`. */
  removeBefore(time: number, now: number, match: Match): Promise<unknown>
  /** The time of the owner's newest entry after skipping so many. */
  timeAfter(owner: string, skip: number): Promise<number | undefined>
}

interface KnexQuery extends PromiseLike<Entry[]> {
  where(match: Match): KnexQuery
  where(column: string, operator: string, value: number): KnexQuery
  orderBy(column: string, direction: string): KnexQuery
  offset(count: number): KnexQuery
  limit(count: number): KnexQuery
  insert(entry: Entry): PromiseLike<unknown>
  update(changes: Partial<Entry>): PromiseLike<unknown>
  delete(): PromiseLike<unknown>
}

interface KnexColumns {
  string(name: string, length: number): { primary(): void }
  bigInteger(name: string): void
  text(name: string): void
  index(columns: string[]): void
}

interface Knex {
  (table: string): KnexQuery
  schema: {
    hasTable(name: string): Promise<boolean>
    createTable(name: string, define: (columns: KnexColumns) => void): Promise<void>
  }
}

interface MongoDb {
  collection(name: string): {
    createIndex(keys: object): Promise<unknown>
    insertOne(document: object): Promise<unknown>
    findOne(filter: object, options: object): Promise<Entry | null>
    updateOne(filter: object, update: object): Promise<unknown>
    deleteMany(filter: object): Promise<unknown>
  }
}

/** The codes for a taken primary key in PostgreSQL, MySQL and MongoDB. SQLite's drivers agree only on the text. */
const DUPLICATE_CODES: unknown[] = ['23505', 'ER_DUP_ENTRY', 11000]

async function isInserted(insert: PromiseLike<unknown>): Promise<boolean> {
  try {
    await insert
    return true
  } catch (error) {
    const { code, message } = error as Error & { code?: unknown }
    if (DUPLICATE_CODES.includes(code) || /UNIQUE constraint|duplicate key/.test(message)) return false
    throw error
  }
}

function defineColumns(columns: KnexColumns) {
  columns.string('id', 32).primary()
  for (const name of ['owner', 'holder', 'digest']) columns.string(name, 36)
  for (const name of ['time', 'lease']) columns.bigInteger(name)
  columns.text('outcome')
  columns.index(['owner', 'time'])
  columns.index(['time'])
}

async function openKnexTable(knex: Knex, name: string): Promise<Table> {
  try {
    if (!(await knex.schema.hasTable(name))) await knex.schema.createTable(name, defineColumns)
  } catch (error) {
    // Another node may have made it in the meantime.
    if (!(await knex.schema.hasTable(name))) throw error
  }
  const where = (match: Match) => knex(name).where(match)

  return {
    insert: (entry) => isInserted(knex(name).insert(entry)),
    async read(id) {
      const [entry] = await where({ id })
      // PostgreSQL's driver gives a bigint as text.
      return entry && { ...entry, time: Number(entry.time), lease: Number(entry.lease) }
    },
    update: async (match, changes) => where(match).update(changes),
    remove: async (match) => where(match).delete(),
    advance: async (id, time) => where({ id }).where('time', '<', time).update({ time }),
    removeBefore: async (time, now, match) =>
      where(match).where('time', '<', time).where('lease', '<', now).delete(),
    async timeAfter(owner, skip) {
      const [entry] = await where({ owner }).orderBy('time', 'desc').offset(skip).limit(1)
      return entry && Number(entry.time)
    },
  }
}

async function openMongoTable(db: MongoDb, name: string): Promise<Table> {
  const entries = db.collection(name)
  await Promise.all([entries.createIndex({ owner: 1, time: 1 }), entries.createIndex({ time: 1 })])
  const filter = ({ id, ...rest }: Match) => (id === undefined ? rest : { _id: id, ...rest })
  // A secondary may not have the receipt yet.
  const fromPrimary = { readPreference: 'primary' }

  return {
    insert: (entry) => isInserted(entries.insertOne({ _id: entry.id, ...entry })),
    read: async (id) => (await entries.findOne({ _id: id }, fromPrimary)) ?? undefined,
    update: (match, changes) => entries.updateOne(filter(match), { $set: changes }),
    remove: (match) => entries.deleteMany(filter(match)),
    advance: (id, time) => entries.updateOne({ _id: id }, { $max: { time } }),
    removeBefore: (time, now, match) =>
      entries.deleteMany({ ...filter(match), time: { $lt: time }, lease: { $lt: now } }),
    timeAfter: async (owner, skip) => (await entries.findOne({ owner }, { sort: { time: -1 }, skip }))?.time,
  }
}

export async function openTable(database: object, name: string): Promise<Table> {
  const client: object = await database
  if (typeof client === 'function' && 'schema' in client)
    return openKnexTable(client as unknown as Knex, name)
  if ('collection' in client) return openMongoTable(client as MongoDb, name)
  throw new TypeError('`database` must be a knex instance or a MongoDB Db.')
}
