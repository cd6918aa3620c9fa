import { NotFound } from '@feathersjs/errors'
import { VIA, type CallParams } from '../../connection/params.js'
import { canonicalKey, keyOfId } from '../../query/key.js'
import { REST_MAX_ITEMS } from '../../query/wire.js'
import { statusOf } from '../../support/diagnostics.js'
import { cached } from '../../support/objects.js'
import type { SyncContext } from '../context.js'
import { readAnswer } from './find-answer.js'

interface Wanted {
  id: unknown
  onSend(): void
  resolve(row: unknown): void
  reject(error: unknown): void
}

/** Gathers the gets of one tick that have equal params, and fetches their rows with `$in`. */
export function createGetBatcher({ calls, local: { records }, transport }: SyncContext) {
  const batches = new Map<string, Wanted[]>()

  function getAlone({ id, onSend, resolve, reject }: Wanted, params: CallParams) {
    calls.call('get', [id], params, onSend).then(resolve, reject)
  }

  async function findChunk(wanted: Wanted[], params: CallParams) {
    const ids = [...new Map(wanted.map(({ id }) => [keyOfId(id), id])).values()]
    const query = { [records.idField]: { $in: ids }, $limit: ids.length }
    const onSend = () => wanted.forEach((it) => it.onSend())
    const { rows, total } = readAnswer(await calls.call('find', [], { ...params, query }, onSend))
    const found = new Map(rows.map((row) => [records.keyOf(records.identity.withId(row)), row]))
    for (const { id, resolve } of wanted) if (found.has(keyOfId(id))) resolve(found.get(keyOfId(id)))

    const left = wanted.filter(({ id }) => !found.has(keyOfId(id)))
    const isCutShort = total > rows.length
    // The server's page is smaller than the batch, and now we know its size.
    if (isCutShort && left.length < wanted.length) return send(left, params, rows.length)
    for (const it of left) {
      // A get takes strings that a find does not: `me`, or a route's `'1'` where the ids are numbers.
      // And until a row has come, the find may have named the wrong field.
      if (isCutShort || typeof it.id === 'string' || !records.identity.isKnown) getAlone(it, params)
      else it.reject(new NotFound(`No record found for id '${it.id}'`))
    }
  }

  function send(wanted: Wanted[], params: CallParams, size: number) {
    for (let from = 0; from < wanted.length; from += size) {
      const chunk = wanted.slice(from, from + size)
      findChunk(chunk, params).catch((error) => {
        // One id that the server cannot read must not fail the others.
        for (const it of chunk) {
          if (statusOf(error) === 400) getAlone(it, params)
          else it.reject(error)
        }
      })
    }
  }

  return (id: unknown, params: CallParams, onSend: () => void) =>
    new Promise((resolve, reject) => {
      const key = canonicalKey([params, params[VIA]])
      const batch = cached(batches, key, () => {
        const size = transport() === 'rest' ? REST_MAX_ITEMS : Infinity
        queueMicrotask(() => {
          batches.delete(key)
          send(batch, params, size)
        })
        return []
      })
      batch.push({ id, onSend, resolve, reject })
    })
}
