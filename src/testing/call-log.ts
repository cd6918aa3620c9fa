/** Notes the calls that a client sends, and which of them have no answer yet. */
import { METHOD_ARGUMENTS } from '../connection/method-arguments.js'
import { GREETING_PATH, WRITE_PARAM } from '../protocol/messages.js'
import type { TestCall } from './types.js'

function toCall(method: string, service: string, args: unknown[]): TestCall {
  // A custom method sends what `create` does.
  const names = METHOD_ARGUMENTS[method] ?? ['data']
  // The key of a safe write is random, and none of the app's doing.
  const { [WRITE_PARAM]: key, ...query } = (args[names.length] ?? {}) as TestCall['query']
  return { service, method, ...Object.fromEntries(names.map((name, at) => [name, args[at]])), query }
}

export function createCallLog() {
  const calls: TestCall[] = []
  const unanswered = new Set<TestCall>()

  return {
    calls,
    unanswered,
    /** Returns the function to call with its answer. */
    add(method: string, path: string, args: unknown[]): () => void {
      const call = toCall(method, path, args)
      if (path !== GREETING_PATH) calls.push(call)
      unanswered.add(call)
      return () => void unanswered.delete(call)
    },
  }
}
