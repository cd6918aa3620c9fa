// Taken now, so that it still works once a test has installed fake timers.
const realSetImmediate = setImmediate

/**
 * Resolves once every promise that can go on has done so: the calls and events of a `memoryApp`, and
 * Vue's updates. It advances no timer and waits for no network; use `expect.poll` for a real server.
 */
export const settle = () => new Promise<void>((resolve) => realSetImmediate(resolve))
