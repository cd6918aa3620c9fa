// PGlite is PostgreSQL inside this process. For a database server, give knex `client: 'pg'` instead.
import { PGlite, types } from '@electric-sql/pglite'
import knex, { type Knex } from 'knex'
import PGliteClient from 'knex-pglite'

const tables = `
  create table if not exists users (
    id serial primary key,
    email text not null unique,
    password text not null
  );
  create table if not exists suppliers (
    id serial primary key,
    name text not null,
    city text not null
  );
  create table if not exists orders (
    id serial primary key,
    title text not null,
    "supplierId" integer not null references suppliers,
    status text not null,
    "dueOn" date not null,
    notes text not null,
    lines jsonb not null,
    total numeric(14, 2) not null
  );
  create table if not exists attachments (
    id serial primary key,
    "orderId" integer not null references orders on delete cascade,
    name text not null,
    type text not null,
    size integer not null,
    content bytea not null
  );
`

export async function openDatabase(folder: string): Promise<Knex> {
  const pglite = await PGlite.create(folder, {
    // A day stays '2030-01-05', in no time zone, and an amount is a number.
    parsers: { [types.DATE]: String, [types.NUMERIC]: Number },
  })
  await pglite.exec(tables)
  const connection = () => ({ pglite }) as Knex.StaticConnectionConfig
  return knex({ client: PGliteClient, dialect: 'postgres', connection })
}
