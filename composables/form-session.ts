import { ref, shallowRef } from 'vue'
import { isCancellation, isClash } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { followSaves } from '../src/engine/clone-saves.js'
import { CONVERT, Editing, isOutcomeUnknown, type Input } from '../src/engine/editing.js'
import { removeInstance, requireEngine, saveInstance } from '../src/models/instance.js'
import { noop } from '../src/support/diagnostics.js'
import { equal } from '../src/support/equal.js'
import { isThenable, pick } from '../src/support/objects.js'
import { createSignal } from '../src/support/signal.js'
import type { AnyData } from '../src/support/types.js'
import { isStruct } from '../src/support/value-kinds.js'
import { fieldErrorsOf, toValidationError } from './field-errors.js'
import { createChecks, type CheckSettings, type Passed } from './fields/checks.js'
import { createHeldConflicts } from './held-conflicts.js'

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
  /** Whether the form saves without being asked, and so would send the input of a cancelled save again. */
  savesItself(clone: unknown): boolean
}

/** A save that is being checked or is out. */
interface Attempt {
  params: Params
  values: AnyData
  /** The changed fields that it does not send. */
  leftOut?: string[]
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
  const heldConflicts = createHeldConflicts(editing, () => failure.value)
  const requestCount = ref(0)
  const restoreCount = ref(0)
  /** The last request that was out has been answered. */
  const settled = createSignal()
  /** The app has sent a failed save again. */
  const retried = createSignal()
  /** It has been closed, and has no request out. */
  const ended = createSignal()
  let latest: Attempt | undefined
  let removal: Promise<unknown> | undefined
  let hasCreated = false
  let isClosed = false
  let hasEnded = false

  const isDiscarded = () => editing.isNew() && editing.isRemoved()
  const undoesOnCancel = () => listeners.savesItself(clone) && !editing.isExpired()

  followSaves(editing.engine, clone, {
    onCancelled(sent) {
      if (undoesOnCancel()) editing.takeBack(sent)
    },
    onRetried(request) {
      const wasTemp = editing.isNew()
      track({ params: {}, values: editing.values() }, () => awaitSave(request, wasTemp)).catch(noop)
      retried.emit()
    },
  })

  /** Lets go of the record, once the requests that are out have settled. */
  function close() {
    isClosed = true
    if (requestCount.value || hasEnded) return
    hasEnded = true
    ended.emit()
    editing.stop()
  }

  /** Takes over the input of an earlier form, and why its save failed. */
  function restore(input: Input, earlier?: Failure) {
    editing.restore(input)
    heldConflicts.holdAll()
    failure.value ??= earlier
    restoreCount.value++
  }

  /** Undoes `restore`, once the earlier form's save has gone through after all. */
  function forget({ values }: Input, earlier?: Failure) {
    editing.takeBack(values)
    if (failure.value === earlier) failure.value = undefined
  }

  async function track(attempt: Attempt, run: () => Promise<unknown>) {
    requestCount.value++
    failure.value = undefined
    try {
      return await run()
    } catch (error) {
      if (isCancellation(error) && undoesOnCancel()) throw error
      if (isClash(error)) heldConflicts.holdAll()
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

    const { leftOut = [] } = attempt
    const convert = settings.parse || settings.cleared ? checks().converter(settings, passed) : undefined
    const conversion = (convert || leftOut.length > 0) && {
      [CONVERT]: (data: AnyData, isWhole: boolean) =>
        pick(convert?.(data, isWhole) ?? data, (field) => isWhole || !leftOut.includes(field)),
    }
    const wasTemp = editing.isNew()
    const request = saveInstance(clone, { ...attempt.params, ...conversion })
    // The params may have assigned values to the clone.
    attempt.values = editing.values()
    return awaitSave(request, wasTemp)
  }

  async function awaitSave(request: Promise<unknown>, wasTemp: boolean) {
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

  function save(params: Params, settings: CheckSettings, leftOut: string[] = []): Promise<unknown> {
    if (latest?.request && equal(latest.leftOut, leftOut) && isRepeatOf(latest, params)) return latest.request
    const attempt: Attempt = (latest = { params, leftOut, values: editing.values() })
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
    retried,
    ended,
    restore,
    forget,
    save,
    remove,
    close,
    isCreateInDoubt,
    isUnsafeToSave,
    heldFields: heldConflicts.fields,
  }
}

export type Session = ReturnType<typeof openSession>
