import { ref, shallowRef } from 'vue'
import type { Params } from '../src/connection/params.js'
import { CONVERT, Editing, isOutcomeUnknown, type Input } from '../src/engine/editing.js'
import { removeInstance, requireEngine, saveInstance } from '../src/models/instance.js'
import { equal } from '../src/support/equal.js'
import { isThenable } from '../src/support/objects.js'
import { createSignal } from '../src/support/signal.js'
import type { AnyData } from '../src/support/types.js'
import { isStruct } from '../src/support/value-kinds.js'
import { fieldErrorsOf, toValidationError } from './field-errors.js'
import { createChecks, type CheckSettings, type Passed } from './fields/checks.js'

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
export const valuesIn = (params: Params): AnyData =>
  params.data ?? Object.assign({}, ...[params.diff, params.with].filter(isStruct))

/** The requests that a form makes for one record: checking, saving and removing it. */
export function openSession(item: unknown, listeners: SessionListeners) {
  const editing = new Editing(requireEngine(item), item)
  const { clone } = editing
  const failure = shallowRef<Failure>()
  let madeChecks: ReturnType<typeof createChecks> | undefined
  const checks = () => (madeChecks ??= createChecks(editing))
  const requestCount = ref(0)
  const restoreCount = ref(0)
  /** The last request that was out has been answered. */
  const settled = createSignal()
  /** It has been closed, and has no request out. */
  const ended = createSignal()
  let latest: Attempt | undefined
  let removal: Promise<unknown> | undefined
  let hasCreated = false
  let isClosed = false

  const isDiscarded = () => editing.isNew() && editing.isRemoved()

  /** Lets go of the record, once the requests that are out have settled. */
  function close() {
    isClosed = true
    if (requestCount.value) return
    ended.emit()
    editing.stop()
  }

  /** Takes over the input of an earlier form, and why its save failed. */
  function restore(input: Input, earlier?: Failure) {
    editing.restore(input)
    failure.value ??= earlier
    restoreCount.value++
  }

  async function track(attempt: Attempt, run: () => Promise<unknown>) {
    requestCount.value++
    failure.value = undefined
    try {
      return await run()
    } catch (error) {
      failure.value = { error, messages: fieldErrorsOf(error), values: attempt.values }
      listeners.onError(error)
      throw error
    } finally {
      if (latest === attempt) latest = undefined
      requestCount.value--
      if (!requestCount.value) settled.emit()
      if (isClosed) close()
    }
  }

  async function checkAndSave(attempt: Attempt, settings: CheckSettings) {
    const wasDiscarded = isDiscarded()
    let passed: Passed | undefined
    while (settings.schema) {
      const { values, outcome } = checks().run(settings, valuesIn(attempt.params))
      const validation = isThenable(outcome) ? await outcome : outcome
      const error = toValidationError(validation)
      if (error) throw error
      passed = { values, output: validation.value }
      // A new record that was removed during the check is not to be created.
      if (isDiscarded() && !wasDiscarded) return editing.record()
      // What was typed during a slow check has not been checked.
      if (equal(attempt.values, editing.values())) break
      attempt.values = editing.values()
    }

    const conversion = (settings.parse || settings.cleared) && {
      [CONVERT]: checks().converter(settings, passed),
    }
    const wasTemp = editing.isNew()
    const request = saveInstance(clone, { ...attempt.params, ...conversion })
    // The params may have assigned values to the clone.
    attempt.values = editing.values()
    const record = await request
    // An earlier save may have failed meanwhile, and this one has made up for it.
    if (!editing.isDirty()) failure.value = undefined
    const wasNew = wasTemp && !hasCreated
    hasCreated ||= wasNew
    listeners.onSaved(record, wasNew)
    return record
  }

  /** Whether a save would only repeat one that is under way, as a double click does. */
  function isRepeatOf(attempt: Attempt, params: Params) {
    return equal(attempt.params, params) && (editing.isAllSent() || equal(attempt.values, editing.values()))
  }

  function save(params: Params, settings: CheckSettings): Promise<unknown> {
    if (latest?.request && isRepeatOf(latest, params)) return latest.request
    const attempt: Attempt = (latest = { params, values: editing.values() })
    return (attempt.request = track(attempt, () => checkAndSave(attempt, settings)))
  }

  function remove(params: Params): Promise<unknown> {
    removal ??= track({ params, values: editing.values() }, async () => {
      const record = await removeInstance(clone, params)
      listeners.onRemoved(record)
      return record
    }).finally(() => (removal = undefined))
    return removal
  }

  /** Whether a create has failed that may have happened all the same. */
  function isCreateInDoubt(): boolean {
    const error = failure.value?.error
    return editing.isNew() && !!error && isOutcomeUnknown(error)
  }

  /** Whether a save that nobody has asked for would follow a removal, or repeat a create that may have happened. */
  const isUnsafeToSave = (): boolean => isCreateInDoubt() || !!removal || editing.isRemoved()

  return {
    editing,
    clone,
    failure,
    checks,
    requestCount,
    restoreCount,
    settled,
    ended,
    restore,
    save,
    remove,
    close,
    isCreateInDoubt,
    isUnsafeToSave,
  }
}

export type Session = ReturnType<typeof openSession>
