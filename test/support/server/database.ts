import { PGlite } from '@electric-sql/pglite'
import knex, { type Knex } from 'knex'
import PGliteClient from 'knex-pglite'

const tables = {
  cities: 'name text not null, country text not null, population integer not null, location jsonb',
  tasks: 'title text not null, done boolean not null, due timestamptz, priority integer',
  users: 'name text not null, email text not null unique, password text not null',
  notes: 'text text not null, "userId" integer not null',
  posts: 'title text not null, "userId" integer',
}

export type Table = keyof typeof tables

export async function createTables(db: Knex) {
  for (const [name, columns] of Object.entries(tables)) {
    await db.raw(`create table ${name} (id serial primary key, ${columns})`)
  }
}

/** Opens an empty PostgreSQL database in this process. */
export async function openDatabase() {
  const pglite = new PGlite()
  const db = knex({ client: PGliteClient, dialect: 'postgres', connection: (() => ({ pglite })) as any })
  await createTables(db)
  return db
}

/** Adds whole rows, with no event. Ids that the database gives later come after them. */
export async function insertRows(db: Knex, table: Table, rows: readonly object[]) {
  if (rows.length === 0) return
  await db.batchInsert(table, rows as object[], 1000)
  await db.raw(`select setval('${table}_id_seq', (select max(id) from ${table}))`)
}

export async function emptyTables(db: Knex) {
  await db.raw(`truncate ${Object.keys(tables).join(', ')} restart identity`)
}
