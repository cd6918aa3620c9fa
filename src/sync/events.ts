import { listen } from '../connection/feathers.js'
import { carrierOf } from '../connection/feathers-internals.js'
import type { FeathersService } from '../connection/feathers-types.js'
import { FIELDS_EVENT, type FieldsNotice } from '../protocol/messages.js'
import { keyOfId } from '../query/key.js'
import type { Records } from '../records/records.js'
import { contain } from '../support/diagnostics.js'
import { hasOwn, isObject } from '../support/objects.js'
import { createSignal } from '../support/signal.js'
import { createTimer } from '../support/timer.js'
import type { AnyData } from '../support/types.js'
import { EVENT_NAMES, type EventName, type SyncOptions } from './options.js'
import { takeInAsOf, tick } from './ordering/clock.js'
import type { Reconciler } from './ordering/reconciler.js'
import { agree } from './ordering/rows.js'
import type { HeardEvent, Seam } from './seam.js'
import { isBareId } from './writes/answer-plan.js'

const LONGEST_BATCH_MS = 1000
/** How long a row with an unknown id waits for a create in flight to say whether it is that record. */
const HOLD_MS = 500

interface QueuedEvent {
  key: string
  name: EventName
  row: AnyData
  /** The fields that its patch has set, where the server says. */
  setFields?: string[]
  /** The clock when it arrived. */
  at: number
  /** The time when it arrived, or 0 if no create was in flight. */
  time: number
}

export interface EventsContext {
  records: Records
  reconciler: Reconciler
  options: SyncOptions
  seam: Seam
  keyOfRow(row: unknown): string | undefined
  /** An event said that something changed, but not what. */
  onBlankEvent(): void
  afterBatch(): void
  /** Whether a REST client's own event is that of a call whose user has left. */
  isOutdated(params?: AnyData): boolean
}

/** Gathers a service's events into batches, and holds those that may be the echo of a new record. */
export function createEvents(context: EventsContext) {
  const { records, reconciler, options, keyOfRow, onBlankEvent, afterBatch, isOutdated } = context
  const { debounceEventsTime: quietTime = 20, handleEvents, enableEvents = true } = options
  const quiet = createTimer(flush, 'pacing')
  const deadline = createTimer(flush)
  const hold = createTimer(flush)
  /** What each create in flight has sent, as JSON carries it. */
  const creating = new Set<AnyData>()
  const afterCreates = new Set<() => void>()
  const applied = createSignal<{ name: EventName; row: AnyData }>()
  let queue: QueuedEvent[] = []

  function announce(action: 'ignore' | 'hold' | 'refresh', reason: string, event: HeardEvent) {
    const { decisions } = context.seam
    if (decisions.listeners.size) decisions.emit({ subject: 'event', key: event.key, action, reason, event })
  }

  function toRow(payload: unknown): AnyData | undefined {
    if (isBareId(payload)) return { [records.idField]: payload }
    return isObject(payload) ? records.identity.withId(payload) : undefined
  }

  function receive(name: EventName, payload: unknown, notice?: FieldsNotice) {
    const row = toRow(payload)
    const key = row && keyOfRow(row)
    if (!row || key === undefined) {
      announce('refresh', 'no-id', { name, row })
      return onBlankEvent()
    }
    const handler = handleEvents && handleEvents[name]
    if (typeof handler === 'function' && !contain(() => handler(row)))
      return announce('ignore', 'refused-by-handleEvents', { name, row, key })
    const setFields = notice && name === 'patched' && keyOfId(notice.id) === key ? notice.fields : undefined
    const event = { key, name, row, setFields, at: tick(), time: creating.size && Date.now() }
    queue.push(event)
    // It only joins those that are held, which need not be gone through again.
    if (!quietTime && hold.isRunning() && mayBeOwnCreation(event))
      return announce('hold', 'waiting-for-create', event)
    if (!quietTime) return flush()
    quiet.restart(quietTime)
    deadline.start(options.debounceEventsGuarantee ? quietTime : Math.max(quietTime, LONGEST_BATCH_MS))
  }

  function mayBeOwnCreation({ key, name, row, time }: QueuedEvent) {
    if (!creating.size || !time || records.get(key)) return false
    const timeLeft = time + HOLD_MS - Date.now()
    if (timeLeft > 0) hold.start(timeLeft)
    return timeLeft > 0 || (name === 'created' && [...creating].some((sent) => agree(sent, row)))
  }

  function apply(event: QueuedEvent) {
    const { key, name, row, at, setFields } = event
    // A hooked service emits what the store answered: the record itself, with edits that are not confirmed.
    if (records.own(row)) announce('ignore', 'own-record', event)
    else contain(() => takeInAsOf(at, () => reconciler.applyEvent(key, name, row, at, setFields)))
    if (applied.listeners.size) applied.emit(event)
  }

  function flush(): void {
    for (const timer of [quiet, deadline, hold]) timer.stop()
    if (!queue.length) return
    const batch = queue
    const heldKeys = new Set<string>()
    queue = []
    for (const event of batch) {
      if (heldKeys.has(event.key) || mayBeOwnCreation(event)) {
        heldKeys.add(event.key)
        announce('hold', 'waiting-for-create', event)
        queue.push(event)
      } else apply(event)
    }
    afterBatch()
  }

  return {
    applied,

    /** Applies what has arrived. Every answer does this first, so that the order of arrival holds. */
    flush(): void {
      flush()
      // The answer may bring the very record whose events are held.
      if (queue.length) queueMicrotask(flush)
    },

    subscribe(service: FeathersService): (() => void)[] {
      const isOn = (name: EventName) => handleEvents !== false && (handleEvents?.[name] ?? enableEvents)
      /** It holds for the very next event. */
      let notice: FieldsNotice | undefined
      const stops = EVENT_NAMES.filter(isOn).map((name) =>
        listen(service, name, (payload: unknown, call?: { params?: AnyData }) => {
          if (call && isOutdated(call.params)) announce('ignore', 'former-user', { name })
          else receive(name, payload, notice)
          notice = undefined
        }),
      )
      const onNotice = (next: FieldsNotice) => (notice = next?.path === service.path ? next : undefined)
      return options.safeWrites ? [...stops, listen(carrierOf(service), FIELDS_EVENT, onNotice)] : stops
    },

    /** Announces a write that gives an id to a record that already has its object. Returns the function that ends it. */
    expectCreation(data: unknown): () => void {
      const sent = options.ssr ? {} : (contain(() => JSON.parse(JSON.stringify(data))) ?? {})
      if (!options.ssr) creating.add(sent)
      return () => {
        creating.delete(sent)
        flush()
        if (!creating.size) for (const resume of afterCreates) resume()
      }
    },

    /** The row of the one held `created` event that shows what a create sent, for an answer that has no id. */
    findCreation(sent: AnyData): AnyData | undefined {
      const isEcho = ({ name, row }: QueuedEvent) =>
        name === 'created' && agree(sent, row) && Object.keys(sent).some((field) => hasOwn(row, field))
      const echoes = queue.filter(isEcho)
      return echoes.length === 1 ? echoes[0].row : undefined
    },

    /** Lets fetched rows wait as events do, if one of them may be a record being created. */
    waitForCreations(rows: unknown[]): Promise<void> | undefined {
      if (!creating.size || rows.every((row) => records.get(records.keyOf(row)!))) return
      return new Promise((resolve) => {
        const resume = () => {
          timer.stop()
          afterCreates.delete(resume)
          resolve()
        }
        const timer = createTimer(resume)
        timer.start(HOLD_MS)
        afterCreates.add(resume)
      })
    },

    clear(): void {
      queue = []
      creating.clear()
      flush()
      for (const resume of afterCreates) resume()
    },
  }
}

export type Events = ReturnType<typeof createEvents>
