import { ref, shallowRef } from 'vue'
import { removeInstance, requireEngine, saveInstance } from '../src/models/instance.js'
import { entryOf, EXPIRED, snapshot, STORED, type Entry } from '../src/records/entry.js'
import type { AnyData } from '../src/support/types.js'
import { equal, isThenable } from '../src/support/values.js'
import type { Params } from '../src/sync/params.js'
import { fieldErrorsOf, toValidationError, type StandardSchema } from './field-errors.js'

/** New records that a form put into the store. The last form on one takes it out again. */
const storedByForms = new WeakSet<Entry>()

/** Why a request failed, and what the form held when it left. */
export interface Failure {
  error: unknown
  messages: Record<string, string>
  values: AnyData
}

export interface SessionListeners {
  onSaved(record: unknown, wasNew: boolean): void
  onRemoved(record: unknown): void
  onError(error: unknown): void
}

/** The editing of one record: its isolated clone, and the requests made from it. */
export function openSession(item: unknown, listeners: SessionListeners) {
  const { local, options } = requireEngine(item)
  const { records } = local
  const wasStored = entryOf(item)!.is(STORED)
  const { draft, release } = local.clones.open(item)
  const clone = draft.copy.record
  const failure = shallowRef<Failure>()
  const requestCount = ref(0)
  let latest: { values: AnyData; params: Params; request: Promise<unknown> } | undefined
  let removal: Promise<unknown> | undefined
  let isClosed = false

  draft.isLive = true
  if (!wasStored && draft.origin.isTemp) storedByForms.add(draft.origin)

  function close() {
    isClosed = true
    if (requestCount.value) return
    release()
    const { origin } = draft
    if (
      origin.isTemp &&
      storedByForms.has(origin) &&
      !records.isFollowed(origin.key) &&
      !origin.overlays?.length
    ) {
      records.drop(origin)
    }
  }

  // A server render never unmounts, and its new record must not travel to the browser.
  if (options.ssr) close()

  async function track(values: () => AnyData, run: () => Promise<unknown>) {
    failure.value = undefined
    requestCount.value++
    try {
      return await run()
    } catch (error) {
      failure.value = { error, messages: fieldErrorsOf(error), values: values() }
      listeners.onError(error)
      throw error
    } finally {
      requestCount.value--
      if (isClosed) close()
    }
  }

  function save(params: Params, schema?: StandardSchema): Promise<unknown> {
    let values = snapshot(draft.copy.data)
    // A double click.
    if (latest && equal(latest.values, values) && equal(latest.params, params)) return latest.request

    async function run() {
      while (schema) {
        const outcome = schema['~standard'].validate({ ...values, ...params.data })
        const error = toValidationError(isThenable(outcome) ? await outcome : outcome)
        if (error) throw error
        // What was typed during a slow check has not been checked.
        if (equal(values, (values = snapshot(draft.copy.data)))) break
      }
      const wasNew = draft.origin.isTemp && !draft.origin.overlays?.length
      const record = await saveInstance(clone, params)
      listeners.onSaved(record, wasNew)
      return record
    }

    const request: Promise<unknown> = track(() => values, run).finally(() => {
      if (latest?.request === request) latest = undefined
    })
    latest = { values, params, request }
    return request
  }

  function remove(params: Params): Promise<unknown> {
    const run = async () => {
      const record = await removeInstance(clone, params)
      listeners.onRemoved(record)
      return record
    }
    return (removal ??= track(() => ({}), run).finally(() => (removal = undefined)))
  }

  return {
    ...{ draft, clone, failure, requestCount, save, remove, close },
    /** Whether an item is the record being edited, even as another object. */
    isFor: (other: unknown): boolean =>
      !!records.own(other) && !draft.origin.is(EXPIRED) && local.keyOf(other) === draft.origin.key,
  }
}

export type Session = ReturnType<typeof openSession>
