/** Keeps a write back until it is stored and its turn has come, and again after a setback that waiting can cure. */
import { cancelled, parentFailed } from '../connection/call-errors.js'
import { isOutcomeUnknown } from '../connection/call-rules.js'
import { SEND, VIA, type CallParams } from '../connection/params.js'
import { statusOf } from '../support/diagnostics.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { isStruct } from '../support/value-kinds.js'
import { siblingsOf } from '../sync/siblings.js'
import { reviveError } from './describe.js'
import { LEFT_IN_DOUBT } from './format.js'
import type { Item, Parts } from './item.js'
import type { Items } from './items.js'
import { decideDoubt, decideSetback, isCheckable, type SetbackDecision, type SetbackFacts } from './rules.js'
import { holdsSecret } from './secrets.js'

/** A storage that takes longer than this, as a blocked IndexedDB does, no longer holds up the app. */
const STORAGE_PATIENCE_MS = 5000

export function atMostAWhile(storing: Promise<unknown> | undefined): Promise<void> {
  return new Promise((resolve) => {
    const timer = createTimer(resolve)
    timer.start(STORAGE_PATIENCE_MS)
    void Promise.resolve(storing)
      .finally(timer.stop)
      .then(() => resolve())
  })
}

interface GateParts extends Parts {
  items: Items
  /** The reading of storage that is under way, if any. */
  restoring(): Promise<unknown> | undefined
  isHiding(): boolean
}

export function createGate({ connection, presence, line, items, isSecret, restoring, isHiding }: GateParts) {
  const { creations } = siblingsOf(connection.client)
  const mustWait = () => !line.isEmpty() || !presence.canSend()
  const isLastChance = () => isHiding() && !restoring() && !mustWait()
  /** The writes that go out without waiting for storage, as their page may be closing. */
  const rushed = new WeakSet<Item>()

  const readParams = ({ stored }: Item): CallParams => ({ ...stored.params, timeout: 0, [VIA]: stored.via })

  /** For a REST client. Any answer of the write's own service will do. */
  function probe(item: Item): void {
    const params = { ...readParams(item), query: { $limit: 0 } }
    void presence.probe(() => item.engine.remote.calls.call('find', [], params))
  }

  async function waitForTurn(item: Item) {
    if (items.has(item) && mustWait()) line.join(item.key)
    if (line.has(item.key)) await line.turn(item.key)
    if (!items.has(item)) throw cancelled()
  }

  async function fetchRow(item: Item, doubt: unknown): Promise<AnyData | undefined> {
    const { id, params } = item.stored
    const { $select: _, ...query } = (params.query ?? {}) as AnyData
    for (;;) {
      try {
        const row = await item.engine.remote.calls.call('get', [id], { ...readParams(item), query })
        return isStruct(row) ? row : undefined
      } catch (error) {
        if (statusOf(error) === 404) return
        if (!takeSetback(item, error)) throw doubt
        await waitForTurn(item)
      }
    }
  }

  /** Lets the write go again, answers it with its record, or throws `doubt`. */
  async function settleDoubt(item: Item, doubt: unknown) {
    const { method, id, data, record, baseline } = item.stored
    const row = await fetchRow(item, doubt)
    const sent = (item.stored.attempt?.data ?? data) as AnyData
    const { action } = decideDoubt({ method, data: sent, row, before: record, isMerged: !!baseline })
    if (action === 'fail') throw doubt
    if (action === 'resend') return
    const answer = row ?? { [item.engine.local.records.idField]: id }
    item.tracked.write.params[SEND] = { method, send: async () => answer }
  }

  function outcomeOf({ tracked }: Item, error: unknown): SetbackFacts['outcome'] {
    if (statusOf(error) === 401) return 'not-authenticated'
    const isNamedUnknown = (error as Error).name === 'OutcomeUnknown'
    // With a status, it is the caller's own time limit. With a key, the write has already been sent again.
    const hasDropped = isNamedUnknown && !statusOf(error) && !tracked.attempt?.key
    const isNetworkError = !isNamedUnknown && isOutcomeUnknown(error)
    if (!(connection.client.io ? hasDropped : isNetworkError)) return 'other'
    return tracked.hasLeft ? 'unknown' : 'unreachable'
  }

  /** Closes the line if the error says so. Gives what to do about the write, or nothing if it fails. */
  function takeSetback(item: Item, error: unknown) {
    const outcome = outcomeOf(item, error)
    if (outcome === 'unknown' || outcome === 'unreachable') {
      item.cutOffs++
      probe(item)
    }
    const isExpired =
      (error as { data?: AnyData }).data?.name === 'TokenExpiredError' || presence.hasTokenExpired()
    const { action } = decideSetback({
      outcome,
      lacksSignIn: item.stored.owner !== undefined && (isExpired || !presence.isSignedIn()),
      hasSignedInSince: item.signIns !== presence.signIns(),
      isCheckable: isCheckable(item.stored),
      hasKey: !!item.tracked.attempt?.key,
      cutOffs: item.cutOffs,
    })
    item.signIns = presence.signIns()
    if (action === 'pause') presence.noteTokenRefused()
    return action === 'fail' ? undefined : action
  }

  async function hold(item: Item) {
    const { stored } = item
    const lost = stored.needs?.find((tempId) => creations.get(tempId)?.id == null)
    if (lost) throw parentFailed(lost, undefined)
    if (restoring()) await restoring()
    await waitForTurn(item)
    const isInDoubt = item.origin === 'restored' && stored.progress === 'sent' && !stored.attempt?.key
    if (isInDoubt) await settleDoubt(item, reviveError(LEFT_IN_DOUBT))
  }

  function markSent(item: Item) {
    const { attempt } = item.tracked
    item.signIns = presence.signIns()
    return items.store(item, {
      progress: 'sent',
      attempt: holdsSecret(attempt, isSecret) ? undefined : attempt,
    })
  }

  /** A write that storage calls `sent` must not wait out an outage, or a reload would put it in doubt for nothing. */
  async function beforeLeaving(item: Item) {
    const { progress, attempt } = item.stored
    await atMostAWhile(markSent(item))
    while (items.has(item) && !presence.canSend()) {
      if (!item.tracked.hasLeft) void items.store(item, { progress, attempt })
      await waitForTurn(item)
      await atMostAWhile(markSent(item))
    }
    if (!items.has(item)) throw cancelled()
  }

  async function recover(item: Item, action: SetbackDecision['action'], error: unknown) {
    const { tracked } = item
    // A hook can continue its call only once.
    delete tracked.write.params[SEND]
    if (action === 'pause' || action === 'resend') {
      tracked.hasLeft = false
      void items.store(item, { progress: 'unsent', attempt: undefined })
    }
    await waitForTurn(item)
    if (action === 'check') await settleDoubt(item, error)
  }

  return {
    probe,
    mustWait,

    /** A new write that will leave at once counts as sent from the start, as a later note may never reach storage. */
    rushIfClosing(item: Item): void {
      if (!isLastChance() || item.tracked.isUndoable) return
      rushed.add(item)
      item.stored.progress = 'sent'
    },

    hold(item: Item): Promise<void> | undefined {
      items.endDelay(item)
      // An undoable write is stored as unsent, so it can only be rushed if a second sending does no harm.
      if (item.origin !== 'restored' && isLastChance() && isCheckable(item.stored)) rushed.add(item)
      return rushed.has(item) ? undefined : hold(item)
    },

    beforeLeaving(item: Item): Promise<void> | undefined {
      if (!rushed.delete(item)) return beforeLeaving(item)
      void markSent(item)
    },

    afterSetback(item: Item, error: unknown): Promise<void> | undefined {
      const action = items.has(item) && error instanceof Object ? takeSetback(item, error) : undefined
      return action && recover(item, action, error)
    },
  }
}

export type Gate = ReturnType<typeof createGate>
