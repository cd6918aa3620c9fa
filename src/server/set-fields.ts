/** Finds out which fields a patch has set. Hidden ones are among them, so only `notices.ts` may send them on. */
import { isDeepStrictEqual } from 'node:util'
import type { HookContext, NextFunction } from '@feathersjs/feathers'
import { runningWrite } from './running-write.js'
import { answerOf, asJson, isRow, type Row } from './values.js'

/** Where the fields are noted in a hook context. It is a plain key, so feathers-sync takes it to other nodes. */
export const SET_FIELDS = 'safeWritesFields'

/** MongoDB names fields inside operators too, and by paths. */
function fieldsIn(data: unknown): string[] {
  if (!isRow(data)) return []
  return Object.entries(data).flatMap(([key, value]) => {
    const paths = key.startsWith('$') ? fieldsIn(value) : [key]
    if (key === '$rename' && isRow(value)) paths.push(...Object.values(value).map(String))
    return paths.flatMap((path) => [path, path.split('.')[0]])
  })
}

function differingFields(before: Row, after: unknown): string[] {
  return isRow(after) ? Object.keys(after).filter((key) => !isDeepStrictEqual(before[key], after[key])) : []
}

const watched = new WeakSet<object>()

/** A service's class may add to the data after the last hook, and a hook may call `_patch` itself. */
function watchAdapter(service: { _patch?: (...args: unknown[]) => unknown }) {
  const patch = service._patch
  if (!patch || watched.has(service)) return
  watched.add(service)
  service._patch = function (id, data, ...rest) {
    const running = runningWrite.getStore()
    if (running?.service === service) running.adapterData.push(data)
    return patch.call(this, id, data, ...rest)
  }
}

export async function noteSetFields(context: HookContext, next: NextFunction) {
  watchAdapter(context.service)
  await next()
  const { adapterData = [], before } = runningWrite.getStore() ?? {}
  const written = [context.data, ...adapterData].flatMap(fieldsIn)
  // Where the record was compared, the database's own changes show as well.
  const changed = before ? differingFields(before, asJson(answerOf(context))) : []
  context[SET_FIELDS] = [...new Set([...written, ...changed])]
}
