import KnexSqlite from 'knex/lib/dialects/sqlite3/index.js'
import sqlite from 'node-sqlite3-wasm'

/** Knex's SQLite dialect on SQLite's WebAssembly build, which installs without a compiler. */
export class SqliteClient extends KnexSqlite {
  _driver() {
    return sqlite
  }

  async acquireRawConnection() {
    return new sqlite.Database(this.connectionSettings.filename)
  }

  async destroyRawConnection(connection) {
    connection.close()
  }

  async _query(connection, query) {
    const bindings = (query.bindings ?? []).map((value) => (value instanceof Date ? value.getTime() : value))
    const isWrite = ['insert', 'update', 'counter', 'del'].includes(query.method)
    if (!isWrite || query.returning) return { ...query, response: connection.all(query.sql, bindings) }

    const { lastInsertRowid, changes } = connection.run(query.sql, bindings)
    return { ...query, context: { lastID: lastInsertRowid, changes } }
  }
}
