/** Fetches the record that a save is about to change. */
import { SEND, type CallParams } from '../../connection/params.js'
import { keyOfId } from '../../query/key.js'
import { statusOf } from '../../support/diagnostics.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { takeInAsOf, tick } from '../ordering/clock.js'

/** The service offers no `get`, or not of this record. The write then gets the server's own verdict. */
const UNREADABLE_STATUSES = [400, 403, 404, 405, 501]

/** Gives the row as it came, or nothing if it cannot be read. The store takes it in too. */
export async function fetchRecord(
  { calls, reconciler, events, local }: SyncContext,
  id: unknown,
  writeParams: CallParams,
): Promise<AnyData | undefined> {
  const session = calls.session.signal
  const { $select: _, ...query } = writeParams.query ?? {}
  const params = { ...writeParams, query, [SEND]: undefined }
  const flight = reconciler.journal.start()
  try {
    const row = await calls.call('get', [id], params, () => (flight.since = tick()))
    if (session.aborted || !isStruct(row)) return
    events.flush()
    const key = keyOfId(id)
    if (!params.skipStore && local.keyOf(row) === key)
      takeInAsOf(flight.since, () => reconciler.applyRead(key, row, flight, params))
    return row
  } catch (error) {
    if (!UNREADABLE_STATUSES.includes(statusOf(error) ?? 0)) throw error
  } finally {
    reconciler.journal.finish(flight)
  }
}
