/** Notes the calls that a client sends, and which of them have no answer yet. */
import { GREETING_PATH, WRITE_PARAM } from '../protocol/messages.js'
import type { TestCall } from './types.js'

/** What each method sends ahead of its query. Custom methods send what `create` does. */
const ARGUMENTS: Record<string, ('id' | 'data')[]> = {
  find: [],
  get: ['id'],
  create: ['data'],
  update: ['id', 'data'],
  patch: ['id', 'data'],
  remove: ['id'],
}

function toCall(method: string, service: string, args: unknown[]): TestCall {
  const names = ARGUMENTS[method] ?? ARGUMENTS.create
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
