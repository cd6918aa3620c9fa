/** Takes a write through its states (see write.ts): it shows, waits for its turn, goes out and settles. */
import { cancelled } from '../../connection/call-errors.js'
import { isOutcomeUnknown } from '../../connection/call-rules.js'
import { QUEUES } from '../../connection/params.js'
import { keyOfId } from '../../query/key.js'
import type { Entry } from '../../records/entry.js'
import { lifelongKeyOf } from '../../records/entry-table.js'
import { noop } from '../../support/diagnostics.js'
import { isEmpty, isObject } from '../../support/objects.js'
import { toTimeLimit } from '../../support/timer.js'
import { isStruct } from '../../support/value-kinds.js'
import type { SyncContext } from '../context.js'
import { showWrite } from './pending-write.js'
import { createRecordQueues } from './record-queues.js'
import { sendWrite } from './send-write.js'
import { startCountdown } from './time-limit.js'
import type { TrackedWrite, Write, WriteMethod, WriteState } from './write.js'
import { decideTurn, methodForTemp } from './write-rules.js'

/** A write whose params have no route takes the one under which its record was fetched. */
function withRoute(write: Write): Write {
  const route = write.entry?.route
  if (!route || !isEmpty(write.params.route ?? {})) return write
  return { ...write, params: { ...write.params, route } }
}

export function createWriteQueue(context: SyncContext) {
  const { seam } = context
  const { records, pending, eviction } = context.local
  /** By lifelong key, so that a record keeps its queue when it gains an id or changes it. */
  const queues = createRecordQueues(context.calls.isOffline)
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

  /** Waits until the holders let go, the write's time is up or its session ends. */
  async function waitWhileHeld(tracked: TrackedWrite, hold: Promise<unknown>, session: AbortSignal) {
    const limit = timeLimitOf(tracked.write)
    const countdown = limit ? startCountdown(limit) : undefined
    let onAbort = noop
    try {
      await new Promise<unknown>((resolve, reject) => {
        onAbort = () => resolve(undefined)
        session.addEventListener('abort', onAbort)
        void countdown?.expiry.then(resolve)
        hold.then(resolve, reject)
        moveTo('held', tracked)
      })
      if (countdown) tracked.write.params.timeout = countdown.end()
    } catch (error) {
      if (isObject(error)) holdErrors.add(error)
      throw error
    } finally {
      countdown?.stop()
      session.removeEventListener('abort', onAbort)
    }
  }

  /** What leaves is decided only now, since a create before it may have given the record an id, or failed. */
  async function depart(
    tracked: TrackedWrite,
    session: AbortSignal,
    earlierError: unknown,
  ): Promise<unknown> {
    const write = withRoute(tracked.write)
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
      return sendWrite(context, { ...write, ...changes }, session, () => moveTo('sending', tracked))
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
        return send({ method: 'create', id: undefined, data: write.whole })
      case 'catch-up':
      case 'send': {
        const id = entry?.id ?? write.id
        const data = decision.action === 'catch-up' ? write.catchUp!() : write.data
        return send({ id, data: withCurrentId(data, write.id, id) })
      }
    }
  }

  /** `onSettled` runs before the next write leaves, and never before `start` has returned. */
  function start(write: Write, isEager: boolean, onSettled?: (isSaved: boolean) => void): Promise<unknown> {
    const { method, id, entry, params } = write
    const key = entry?.storeKey ?? (id == null ? undefined : keyOfId(id))
    const limit = timeLimitOf(write)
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
    const tracked: TrackedWrite = {
      write: { ...write, params: { ...params, [QUEUES]: [...outerQueues, { queues, key: queueKey }] } },
      state: 'queued',
    }
    seam.writes.emit(tracked)

    const mustWait = !isFromHook && queueKey !== undefined && queues.isBusy(queueKey)
    const countdown = limit && mustWait ? startCountdown(limit) : undefined

    async function takeTurn(earlierError?: unknown) {
      let outcome: WriteState = 'saved'
      try {
        if (countdown) tracked.write.params.timeout = countdown.end()
        // A write that cannot leave is not held: a holder's error would hide from the next that a create is in doubt.
        const cannotLeave = session.aborted || (entry?.isTemp && mayHaveHappened(earlierError))
        const hold = cannotLeave ? undefined : seam.holds.ask(tracked)
        if (hold) await waitWhileHeld(tracked, hold, session)
        return await depart(tracked, session, earlierError)
      } catch (error) {
        outcome = tracked.state === 'sending' && isOutcomeUnknown(error) ? 'unknown' : 'failed'
        tracked.error = error
        throw error
      } finally {
        stopShowing?.(outcome === 'saved')
        onSettled?.(outcome === 'saved')
        endPending()
        eviction.trimSoon()
        moveTo(outcome, tracked)
      }
    }

    const request = queues.enqueue(isFromHook ? undefined : queueKey, takeTurn, countdown?.expiry)
    // An array is created in one call, which the next write to each of its records has to wait for.
    for (const instance of entry ? [] : write.instances) {
      if (instance) queues.enqueue(lifelongKeyOf(instance), () => request).catch(noop)
    }
    return request
  }

  return {
    start,
    clear: queues.clear,
    methodFor: (entry: Entry, asked: WriteMethod): WriteMethod =>
      entry.isTemp ? methodForTemp(asked, queues.isBusy(lifelongKeyOf(entry))) : asked,
  }
}
