/** Starts a stored write in a store again. It shows at once, as nobody is waiting for its call. */
import { RESUME, VIA, type CallParams } from '../connection/params.js'
import type { ServiceEngine } from '../engine/engine.js'
import { keyOfId } from '../query/key.js'
import type { Entry } from '../records/entry.js'
import type { Follower } from '../records/followers.js'
import type { Records } from '../records/records.js'
import { noop } from '../support/diagnostics.js'
import { toArray } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { showWrite } from '../sync/writes/pending-write.js'
import type { Write } from '../sync/writes/write.js'
import { reviveError } from './describe.js'
import { LEFT_IN_DOUBT, type StoredWrite } from './format.js'

/** The record that a create makes, under the temp id by which other writes know it. */
function newRecord(records: Records, row: AnyData, tempId: string | undefined): Entry {
  const known = tempId === undefined ? undefined : records.get(tempId)
  if (known) return records.hydrate(known)
  const entry = records.intake.build(row)
  if (entry.isTemp) entry.tempId = tempId
  else if (records.get(entry.storeKey)) return records.hydrate(records.get(entry.storeKey)!)
  entry.noteMadeByApp()
  return entry
}

function recordsOf(
  { local: { records }, remote }: ServiceEngine,
  stored: StoredWrite,
): (Entry | undefined)[] {
  const { method, id, data, tempIds, whole, record, params } = stored
  if (params.skipStore) return []
  if (method === 'create')
    return toArray(data).map((row, at) =>
      isStruct(row) ? newRecord(records, row, tempIds?.[at]) : undefined,
    )
  if (tempIds) return [newRecord(records, whole ?? {}, tempIds[0])]
  if (id === null) return []
  const known = records.get(keyOfId(id))
  if (known) return [records.hydrate(known)]
  return record && !remote.reconciler.isGone(keyOfId(id)) ? [records.add(record)] : []
}

/** Shows a write as soon as its record is loaded. Returns the function to call once it has settled. */
function showOnArrival({ local }: ServiceEngine, write: Write): (isSaved: boolean) => void {
  const { records } = local
  const key = keyOfId(write.id)
  let stopShowing: ((isSaved: boolean) => void) | undefined
  let isSettled = false

  function show() {
    const entry = records.get(key)
    if (!entry || isSettled || stopShowing) return
    records.unfollow(key, follower)
    stopShowing = showWrite({ local }, records.hydrate(entry), write, true)
  }

  // The record is still on its way in when its followers hear of it.
  const follower: Follower = { isWeak: true, follow: () => void Promise.resolve().then(show) }
  records.follow(key, follower)
  return (isSaved) => {
    isSettled = true
    records.unfollow(key, follower)
    stopShowing?.(isSaved)
  }
}

interface Resumption {
  /** Gives the write as it is stored by now, for a retry. */
  current(): StoredWrite
  /** More params of the engine's own. */
  params?: CallParams
}

export function resumeWrite(
  engine: ServiceEngine,
  stored: StoredWrite,
  resumption: Resumption,
): Promise<unknown> {
  const { records } = engine.local
  const { method, id, data, baseline, attempt } = stored
  const isShown = stored.progress !== 'failed'
  const error = isShown ? undefined : reviveError(stored.error ?? LEFT_IN_DOUBT)
  const instances = recordsOf(engine, stored)
  const added = isShown ? instances.filter((it): it is Entry => !!it && !it.isStored) : []
  for (const instance of added) records.store(instance)
  const entry = Array.isArray(data) ? undefined : instances[0]

  function repeat(corrections: AnyData, { [RESUME]: resumed }: CallParams) {
    const failed = resumption.current()
    const corrected = <T>(fields: T) => (isStruct(fields) ? { ...fields, ...corrections } : fields)
    const again: StoredWrite = {
      ...failed,
      progress: 'unsent',
      data: corrected(failed.data),
      whole: corrected(failed.whole),
      baseline: resumed?.baseline,
      attempt: resumed?.attempt,
    }
    return resumeWrite(engine, again, { current: () => again })
  }

  const write: Write = {
    method,
    id,
    data,
    whole: method === 'create' ? (data as AnyData) : stored.whole,
    // A time limit is for a caller who waits.
    params: {
      ...stored.params,
      timeout: 0,
      [VIA]: stored.via,
      [RESUME]: { baseline, attempt, error },
      ...resumption.params,
    },
    entry,
    instances,
    repeat,
  }
  const awaitsRecord = isShown && !entry && method !== 'create' && id != null && !stored.params.skipStore
  const stopShowing = awaitsRecord ? showOnArrival(engine, write) : noop

  return engine.remote.startWrite(write, isShown, (isSaved) => {
    stopShowing(isSaved)
    if (isSaved) return
    for (const instance of instances) {
      if (instance?.isUnsent && !instance.pendingWrites?.length && !records.isFollowed(instance.key))
        records.drop(instance)
    }
  })
}
