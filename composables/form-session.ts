import { ref, shallowRef, toRaw } from 'vue'
import type { Params } from '../src/connection/params.js'
import { entryBehind } from '../src/drafts/draft.js'
import { removeInstance, requireEngine, saveInstance } from '../src/models/instance.js'
import { snapshot } from '../src/records/entry.js'
import { unsavedOf } from '../src/records/layers.js'
import type { AnyData } from '../src/support/types.js'
import { equal, isEmpty, isStruct, isThenable } from '../src/support/values.js'
import { isOutcomeUnknown } from '../src/sync/writes/send-write.js'
import { fieldErrorsOf, toValidationError, type StandardSchema } from './field-errors.js'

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

/** A save that is being checked or is out. */
interface Attempt {
  params: Params
  values: AnyData
  request?: Promise<unknown>
}

/** The values that a save's params lay over the clone. */
const valuesIn = (params: Params): AnyData =>
  params.data ?? Object.assign({}, ...[params.diff, params.with].filter(isStruct))

/** The editing of one record: its isolated clone, and the requests made from it. */
export function openSession(item: unknown, listeners: SessionListeners) {
  const { local, options } = requireEngine(item)
  const { records } = local
  const given = entryBehind(item)!
  const wasStored = given.isStored
  const { draft, release } = local.clones.open(item)
  const clone = draft.copy.record
  const failure = shallowRef<Failure>()
  const requestCount = ref(0)
  let latest: Attempt | undefined
  let removal: Promise<unknown> | undefined
  let hasCreated = false
  let isClosed = false

  const currentValues = () => snapshot(draft.copy.data)
  const isDiscarded = () => draft.origin.isTemp && draft.origin.life === 'removed'

  if (!wasStored && draft.origin === given && (given.isTemp || given.isUnsent)) given.noteOpenedByForm()
  // A server render never unmounts.
  if (options.ssr) release()

  /** Lets go of the record, once the requests that are out have settled. */
  function close() {
    isClosed = true
    if (requestCount.value) return
    release()
    const { origin } = draft
    const isInUse = records.isFollowed(origin.key) || origin.pendingWrites?.length
    if (origin.isProvisional && !isInUse) records.drop(origin)
  }

  async function track(attempt: Attempt, run: () => Promise<unknown>) {
    failure.value = undefined
    requestCount.value++
    try {
      return await run()
    } catch (error) {
      failure.value = { error, messages: fieldErrorsOf(error), values: attempt.values }
      listeners.onError(error)
      throw error
    } finally {
      if (latest === attempt) latest = undefined
      requestCount.value--
      if (isClosed) close()
    }
  }

  async function checkAndSave(attempt: Attempt, schema?: StandardSchema) {
    const wasDiscarded = isDiscarded()
    while (schema) {
      // A schema may not work through a reactive proxy.
      const outcome = toRaw(schema)['~standard'].validate({ ...attempt.values, ...valuesIn(attempt.params) })
      const error = toValidationError(isThenable(outcome) ? await outcome : outcome)
      if (error) throw error
      // A new record that was removed during the check is not to be created.
      if (isDiscarded() && !wasDiscarded) return draft.origin.record
      // What was typed during a slow check has not been checked.
      if (equal(attempt.values, currentValues())) break
      attempt.values = currentValues()
    }

    const wasTemp = draft.origin.isTemp
    const request = saveInstance(clone, attempt.params)
    // The params may have assigned values to the clone.
    attempt.values = currentValues()
    const record = await request
    // An earlier save may have failed meanwhile, and this one has made up for it.
    if (isEmpty(draft.changes)) failure.value = undefined
    const wasNew = wasTemp && !hasCreated
    hasCreated ||= wasNew
    listeners.onSaved(record, wasNew)
    return record
  }

  /** Whether a save would only repeat one that is under way, as a double click does. */
  function isRepeatOf(attempt: Attempt, params: Params) {
    const isAllSent = isEmpty(draft.changes) && isEmpty(unsavedOf(draft.origin))
    return equal(attempt.params, params) && (isAllSent || equal(attempt.values, currentValues()))
  }

  function save(params: Params, schema?: StandardSchema): Promise<unknown> {
    if (latest?.request && isRepeatOf(latest, params)) return latest.request
    const attempt: Attempt = (latest = { params, values: currentValues() })
    return (attempt.request = track(attempt, () => checkAndSave(attempt, schema)))
  }

  function remove(params: Params): Promise<unknown> {
    removal ??= track({ params, values: currentValues() }, async () => {
      const record = await removeInstance(clone, params)
      listeners.onRemoved(record)
      return record
    }).finally(() => (removal = undefined))
    return removal
  }

  /** Whether an item is the record being edited, even as another object. */
  const isFor = (other: unknown): boolean =>
    !!records.own(other) && draft.origin.life !== 'expired' && local.keyOf(other) === draft.origin.key

  /** Whether a save that nobody has asked for would follow a removal, or repeat a create that may have happened. */
  function isUnsafeToSave(): boolean {
    const { error, values } = failure.value ?? {}
    const isInDoubt =
      draft.origin.isTemp && !!error && isOutcomeUnknown(error) && equal(values, currentValues())
    return isInDoubt || !!removal || draft.origin.life === 'removed'
  }

  return { draft, clone, failure, requestCount, save, remove, close, isFor, isUnsafeToSave }
}

export type Session = ReturnType<typeof openSession>
