/**
 * Keeps a line for each event. The engine first announces what it has decided, then what each list does about that,
 * and last the event itself.
 */
import type { Decision, HeardEvent } from '../sync/seam.js'
import type { Log } from './log.js'
import type { Store } from './stores.js'
import { shorten, toText } from './text.js'
import { eventOutcome, requestReason } from './words.js'

export interface EventLine {
  at: number
  name: string
  /** The service, and the record's id. */
  target: string
  data?: string
  outcome: string
  /** What lists and gets did about it. */
  effects: string[]
}

function effectOf({ subject, action, reason }: Decision): string | undefined {
  const reader = subject === 'get' ? 'a get' : 'a list'
  if (action === 'mark-stale') return 'a list that does not follow events is now out of date'
  if (action !== 'none') return `${reader} asks the server: ${requestReason(reason)}`
  const isUntouched = reason === 'cannot-matter' || reason === 'not-concerned'
  return isUntouched ? undefined : 'a list took it in with no request'
}

/** Returns the function that stops. */
export function recordEvents({ engine, path }: Store, log: Log<EventLine>): () => void {
  /** An event that is held is announced again and again, and then applied. */
  const heldLines = new WeakMap<HeardEvent, EventLine>()
  /** The line of the event that the engine is handling right now. */
  let current: EventLine | undefined

  function complete(line: EventLine, event: HeardEvent) {
    const held = heldLines.get(event)
    if (held) {
      current = Object.assign(held, { outcome: line.outcome, effects: line.effects })
      return log.touch()
    }
    heldLines.set(
      event,
      log.add(Object.assign(line, { name: event.name, data: event.row && toText(event.row) })),
    )
  }

  function onEventDecision({ key, reason, event }: Decision) {
    if (!current) queueMicrotask(() => (current = undefined))
    const target = key === undefined ? path : `${path}/${shorten(key)}`
    current = { at: Date.now(), name: '', target, outcome: eventOutcome(reason), effects: [] }
    if (event) complete(current, event)
  }

  function onDecision(decision: Decision) {
    if (decision.subject === 'event') return onEventDecision(decision)
    // What lists do after an answer is none of the last event's doing.
    if (decision.subject !== 'page' && decision.subject !== 'get') current = undefined
    const effect = current && effectOf(decision)
    if (effect && !current!.effects.includes(effect)) current!.effects = [...current!.effects, effect]
  }

  const stops = [
    engine.seam.decisions.on(onDecision),
    engine.remote.events.applied.on((event) => current && complete(current, event)),
  ]
  return () => stops.forEach((stop) => stop())
}
