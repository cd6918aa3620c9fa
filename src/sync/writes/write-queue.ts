/** Takes a write through its states (see write.ts): it shows, waits for its turn, goes out and settles. */
import { shallowReactive } from 'vue'
import { cancelled, isCancellation, takenBack } from '../../connection/call-errors.js'
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import { QUEUES, RESUME, VIA } from '../../connection/params.js'
import { keyOfId } from '../../query/key.js'
import { entryOf, type Entry } from '../../records/entry.js'
import { lifelongKeyOf } from '../../records/entry-table.js'
import { onAbort } from '../../support/abort.js'
import { noop } from '../../support/diagnostics.js'
import { isEmpty, isObject } from '../../support/objects.js'
import { toTimeLimit } from '../../support/timer.js'
import type { AnyData } from '../../support/types.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { tick } from '../ordering/clock.js'
import { routeOf } from '../routes.js'
import { createCourier } from './deliver.js'
import { createFailedWrites } from './failed-writes.js'
import { baselineShownBy } from './merge-save.js'
import { showWrite } from './pending-write.js'
import { createRecordQueues } from './record-queues.js'
import { noteCreation, waitForParents, withRealIds } from './temp-references.js'
import { startCountdown } from './time-limit.js'
import { openUndoWindow, undoTimeOf } from './undo-window.js'
import type { QueuedJourney, TrackedWrite, Write, WriteMethod, WriteState } from './write.js'
import { decideTurn, methodForTemp } from './write-rules.js'

/** A write whose params have no route takes the one under which its record was fetched. */
function withRoute(write: Write, path: string | undefined): Write {
  const route = routeOf(write.entry, write.params[VIA] ?? path)
  if (!route || !isEmpty(write.params.route ?? {})) return write
  return { ...write, params: { ...write.params, route } }
}

export function createWriteQueue(context: SyncContext) {
  const { seam } = context
  const { records, pending, eviction } = context.local
  /** By lifelong key, so that a record keeps its queue when it gains an id or changes it. */
  const isPaused = ({ state }: TrackedWrite) => state === 'held' || state === 'waiting'
  const queues = createRecordQueues(() => context.calls.isOffline() || [...seam.unsaved].some(isPaused))
  const deliver = createCourier(context)
  const failedWrites = createFailedWrites(seam)
  /** The errors of writes that failed while held. They may have no status, and yet their outcome is known. */
  const holdErrors = new WeakSet<object>()
  eviction.hold(() => [...queues.keys()].map((key) => records.get(key)?.key ?? key))

  const timeLimitOf = ({ params }: Write) => toTimeLimit(params.timeout ?? context.options.timeout)
  const mayHaveHappened = (error: unknown) => !!error && !holdErrors.has(error) && isOutcomeUnknown(error)

  function moveTo(state: WriteState, tracked: TrackedWrite) {
    tracked.state = state
    seam.writes.emit(tracked)
  }

  /** A write that waited behind a change of id must not send the old one, which would change it back. */
  function withCurrentId(data: unknown, askedId: unknown, id: unknown): unknown {
    const { idField } = records
    const hasMoved = askedId != null && keyOfId(askedId) !== keyOfId(id)
    const holdsOldId = hasMoved && isStruct(data) && keyOfId(data[idField]) === keyOfId(askedId)
    return holdsOldId ? { ...data, [idField]: id } : data
  }

  /** Waits until the holders let go, the write's time is up, it is cancelled or its session ends. */
  async function waitWhileHeld({ tracked, session, cancellation }: QueuedJourney, hold: Promise<unknown>) {
    const limit = tracked.isUndoable ? undefined : timeLimitOf(tracked.write)
    const countdown = limit ? startCountdown(limit) : undefined
    const stops: (() => void)[] = []
    try {
      await new Promise<unknown>((resolve, reject) => {
        for (const signal of [session, cancellation]) stops.push(onAbort(signal, () => resolve(undefined)))
        if (session.aborted || cancellation.aborted) resolve(undefined)
        void countdown?.expiry.then(resolve)
        hold.then(resolve, reject)
        if (tracked.state === 'queued') moveTo('held', tracked)
      })
      if (cancellation.aborted) throw takenBack()
      if (session.aborted) throw cancelled()
      if (countdown) tracked.write.params.timeout = countdown.end()
    } catch (error) {
      if (isObject(error)) holdErrors.add(error)
      throw error
    } finally {
      countdown?.stop()
      for (const stop of stops) stop()
    }
  }

  /** What leaves is decided only now, since a create before it may have given the record an id, or failed. */
  async function depart(journey: QueuedJourney, earlierError: unknown): Promise<unknown> {
    const { tracked, session } = journey
    const write = withRoute(tracked.write, context.path())
    const { entry } = write
    const decision = decideTurn({
      method: write.method,
      hasSessionEnded: session.aborted,
      isTemp: !!entry?.isTemp,
      followsUnknown: mayHaveHappened(earlierError),
      canCatchUp: !!write.catchUp,
    })
    seam.decisions.emit({ subject: 'write', key: entry?.key, ...decision })

    function send(changes: Partial<Write>) {
      moveTo('waiting', tracked)
      return deliver(withRealIds(context.siblings(), { ...write, ...changes }), journey)
    }

    switch (decision.action) {
      case 'cancel':
        throw cancelled()
      case 'fail':
        throw earlierError
      case 'remove-locally':
        records.drop(entry!, 'removed')
        return entry!.record
      case 'create':
        return send({ method: 'create', id: undefined, data: write.whole, baseline: undefined })
      case 'catch-up':
      case 'send': {
        const id = entry?.id ?? write.id
        const resolve = (data: AnyData) => withRealIds(context.siblings(), { ...write, data }).data as AnyData
        const data = decision.action === 'catch-up' ? write.catchUp!(resolve) : write.data
        const late = write.readLate?.() ?? {}
        const current = isEmpty(late) ? data : { ...(data as AnyData), ...late }
        return send({ id, data: withCurrentId(current, write.id, id) })
      }
    }
  }

  async function departUntilSettled(journey: QueuedJourney, earlierError: unknown): Promise<unknown> {
    const { tracked } = journey
    for (;;) {
      try {
        return await depart(journey, earlierError)
      } catch (error) {
        const pause = journey.session.aborted ? undefined : seam.setbacks.ask(tracked, error)
        if (!pause) throw error
        journey.resumed = { attempt: tracked.hasLeft ? tracked.attempt : undefined }
        moveTo('held', tracked)
        await waitWhileHeld(journey, pause).catch((reason) => {
          // However the wait ends, a write that may have happened must not be called unsent.
          holdErrors.delete(error as object)
          throw tracked.hasLeft ? error : reason
        })
      }
    }
  }

  /** `onSettled` runs before the next write leaves, and never before `start` has returned. */
  function start(
    write: Write,
    isEager: boolean,
    onSettled?: (isSaved: boolean, error: unknown) => void,
  ): Promise<unknown> {
    const { method, id, entry, params } = write
    const key = entry?.storeKey ?? (id == null ? undefined : keyOfId(id))
    const limit = timeLimitOf(write)
    const { undoable: _, [RESUME]: resumed, ...sentParams } = params
    const session = context.calls.session.signal
    // If the write fails, its check and its next try need the route too.
    if (entry && params.route) entry.route ??= params.route
    const stopShowing =
      entry?.isStored && !params.skipStore ? showWrite(context, entry, write, isEager) : undefined
    const endPending = pending.start(method, key)

    const queueKey = entry ? lifelongKeyOf(entry) : key
    const outerQueues = params[QUEUES] ?? []
    // A hook's own write must not queue behind a call that waits for that hook.
    const isFromHook = outerQueues.some((it) => it.queues === queues && it.key === queueKey) && !entry?.isTemp
    const cancelling = new AbortController()
    const undoTime = undoTimeOf(params)
    const tracked: TrackedWrite = shallowReactive({
      write: {
        ...write,
        baseline: resumed?.baseline ?? write.baseline,
        params: { ...sentParams, [QUEUES]: [...outerQueues, { queues, key: queueKey }] },
      },
      order: tick(),
      state: 'queued',
      isUndoable: undoTime > 0,
      attempt: resumed?.attempt?.key ? resumed.attempt : undefined,
      hasLeft: !!resumed?.attempt?.key,
      cancel() {
        if (failedWrites.dismiss(tracked)) return true
        if (tracked.hasLeft || !seam.unsaved.delete(tracked)) return false
        cancelling.abort()
        return true
      },
      retry(corrections = {}) {
        if (!failedWrites.dismiss(tracked)) return
        const request = repeat(corrections)
        seam.retried.emit({ write, request })
        return request
      },
    })
    const journey: QueuedJourney = {
      tracked,
      session,
      cancellation: cancelling.signal,
      knownAsOf: entry && !entry.isTemp ? entry.confirmedAt : tick(),
      mustFetch: !!resumed || context.calls.isOffline(),
      wasUndoable: tracked.isUndoable,
      resumed,
      moveTo: (state) => moveTo(state, tracked),
      waitFor: (hold) => waitWhileHeld(journey, hold),
    }
    const undoWindow = undoTime ? openUndoWindow(undoTime) : undefined
    void undoWindow?.closed.then(() => (tracked.isUndoable = false))
    const settleCreation = noteCreation(context.siblings(), tracked.write)
    seam.unsaved.add(tracked)
    seam.writes.emit(tracked)

    function repeat(corrections: AnyData) {
      const isSame = isEmpty(corrections)
      const attempt = isSame && tracked.state === 'unknown' ? tracked.attempt : undefined
      // A restored save has no clone to work out its baseline anew.
      const baseline = resumed?.baseline && (baselineShownBy(tracked.error) ?? resumed.baseline)
      const again = { ...sentParams, [RESUME]: { attempt, isRetry: true, baseline } }
      if (write.repeat) return write.repeat(corrections, again)
      const corrected = (data: unknown) => (isStruct(data) ? { ...data, ...corrections } : data)
      const whole = write.whole && { ...write.whole, ...corrections }
      return start({ ...write, data: corrected(write.data), whole, params: again }, isEager)
    }

    const mustWait = !isFromHook && queueKey !== undefined && queues.isBusy(queueKey)
    const countdown = limit && mustWait ? startCountdown(limit + undoTime) : undefined
    const leavesQueue = new Promise<void>((resolve) => {
      cancelling.signal.addEventListener('abort', () => resolve())
      void countdown?.expiry.then(resolve)
    })

    /** What may keep the write back, in the order in which it is asked. */
    const holders = [
      () => (tracked.isUndoable ? undoWindow?.closed : undefined),
      () => waitForParents(context.siblings(), tracked.write),
      () => seam.holds.ask(tracked),
    ]

    async function takeTurn(earlierError?: unknown) {
      let outcome: WriteState = 'saved'
      try {
        if (resumed?.error) throw resumed.error
        if (countdown) tracked.write.params.timeout = Math.min(limit!, countdown.end())
        // The writes behind a create that was cancelled would create its record after all.
        if (cancelling.signal.aborted || (entry?.isTemp && isCancellation(earlierError) && !session.aborted))
          throw takenBack()
        // A write that cannot leave is not held: a holder's error would hide from the next that a create is in doubt.
        const cannotLeave = session.aborted || (entry?.isTemp && mayHaveHappened(earlierError))
        for (const ask of cannotLeave ? [] : holders) {
          const hold = ask()
          if (hold) await waitWhileHeld(journey, hold)
        }
        const result = await departUntilSettled(journey, earlierError)
        if (method === 'create') tracked.createdId = entryOf(result)?.id
        return result
      } catch (error) {
        const isAnswer = tracked.state === 'sending' && !isOutcomeUnknown(error)
        outcome = tracked.hasLeft && !isAnswer ? 'unknown' : 'failed'
        tracked.error = cancelling.signal.aborted ? takenBack() : error
        throw tracked.error
      } finally {
        undoWindow?.close()
        settleCreation(tracked.error)
        stopShowing?.(outcome === 'saved')
        onSettled?.(outcome === 'saved', tracked.error)
        endPending()
        eviction.trimSoon()
        if (session.aborted || isCancellation(tracked.error)) seam.unsaved.delete(tracked)
        else failedWrites.settle(tracked, outcome === 'saved')
        moveTo(outcome, tracked)
      }
    }

    const request = queues.enqueue(isFromHook || resumed?.error ? undefined : queueKey, takeTurn, leavesQueue)
    // An array is created in one call, which the next write to each of its records has to wait for.
    for (const instance of entry ? [] : write.instances) {
      if (instance) queues.enqueue(lifelongKeyOf(instance), () => request).catch(noop)
    }
    return request
  }

  return {
    start,
    clear(): void {
      queues.clear()
      failedWrites.clear()
    },
    methodFor: (entry: Entry, asked: WriteMethod): WriteMethod =>
      entry.isTemp ? methodForTemp(asked, queues.isBusy(lifelongKeyOf(entry))) : asked,
  }
}
