/** Advice for development. Guard each call into this folder with `process.env.NODE_ENV`, apart from `refusals.ts`. */
import { warn } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'

const given = new WeakMap<object, Set<string>>()

/** Warns once for each owner, which is a store's records or an app. The message names the cause and the cure. */
export function advise(owner: object, message: string): void {
  const messages = cached(given, owner, () => new Set<string>())
  if (messages.has(message)) return
  messages.add(message)
  warn(message)
}
