const PREFIX = '[feathers-pinia-kit]'

/** Guard development advice with `process.env.NODE_ENV`, so that its text leaves production builds. */
export function warn(message: string, ...details: unknown[]): void {
  console.warn(`${PREFIX} ${message}`, ...details)
}

/** Throws for a mistake in how the library is called. The message names the cause and the cure. */
export function fail(message: string): never {
  throw new Error(`${PREFIX} ${message}`)
}

/** Runs a user's callback where nobody waits for the outcome, so that its error harms nothing else. */
export function contain<T>(run: () => T): T | undefined {
  try {
    return run()
  } catch (error) {
    console.error(PREFIX, error)
  }
}

/** The HTTP status of a Feathers error. Network failures have none. */
export function statusOf(error: unknown): number | undefined {
  const code = (error as { code?: unknown } | null)?.code
  return typeof code === 'number' ? code : undefined
}

export const noop = (): void => {}
