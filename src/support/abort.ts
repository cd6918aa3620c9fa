import { cached } from './objects.js'
import { createSignal, type Signal } from './signal.js'

const relays = new WeakMap<AbortSignal, Signal>()

function relayOf(signal: AbortSignal): Signal {
  const relay = createSignal()
  signal.addEventListener('abort', () => relay.emit(), { once: true })
  return relay
}

/**
 * Listens to a signal, and returns the function that stops. Thousands of calls may wait on one session, and a signal
 * searches its listeners at each change. In Node it also warns of more than ten.
 */
export const onAbort = (signal: AbortSignal, listener: () => void): (() => void) =>
  cached(relays, signal, () => relayOf(signal)).on(listener)
