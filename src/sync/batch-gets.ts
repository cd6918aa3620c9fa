import { NotFound } from '@feathersjs/errors'
import { canonicalKey } from '../query/key.js'
import { REST_MAX_ITEMS } from '../query/wire.js'
import { cached } from '../support/values.js'
import { readAnswer } from './answer.js'
import type { SyncContext } from './context.js'
import { VIA, type CallParams } from './params.js'

interface Wanted {
  id: unknown
  onSend(): void
  resolve(row: unknown): void
  reject(error: unknown): void
}

/** Gathers the gets of one tick that have equal params, and fetches their rows with `$in`. */
export function createGetBatcher({ calls, local: { records }, transport }: SyncContext) {
  const batches = new Map<string, Wanted[]>()

  async function fetchAll(wanted: Wanted[], params: CallParams) {
    const ids = [...new Map(wanted.map(({ id }) => [String(id), id])).values()]
    const query = { [records.idField]: { $in: ids }, $limit: ids.length }
    const response = await calls.call('find', [], { ...params, query }, () =>
      wanted.forEach((it) => it.onSend()),
    )
    const { rows, total } = readAnswer(response)
    const found = new Map(rows.map((row) => [records.keyOf(row), row]))
    const left = wanted.filter(({ id, resolve }) => !found.has(String(id)) || resolve(found.get(String(id))))
    // The server's page may be smaller than the batch.
    if (total > rows.length && left.length && left.length < wanted.length) send(left, params)
    else for (const { id, reject } of left) reject(new NotFound(`No record found for id '${id}'`))
  }

  function send(wanted: Wanted[], params: CallParams) {
    const size = transport() === 'rest' ? REST_MAX_ITEMS : Infinity
    for (let from = 0; from < wanted.length; from += size) {
      const chunk = wanted.slice(from, from + size)
      fetchAll(chunk, params).catch((error) => chunk.forEach(({ reject }) => reject(error)))
    }
  }

  return (id: unknown, params: CallParams, onSend: () => void) =>
    new Promise((resolve, reject) => {
      const key = canonicalKey([params, params[VIA]])
      const batch = cached(batches, key, () => {
        queueMicrotask(() => batches.delete(key) && send(batch, params))
        return []
      })
      batch.push({ id, onSend, resolve, reject })
    })
}
