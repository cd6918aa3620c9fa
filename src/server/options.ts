import type { Params } from '@feathersjs/feathers'

/** The options of `safeWrites()`. One process needs none. */
export interface SafeWritesOptions {
  /**
   * Where several nodes share their state: a knex instance, a MongoDB `Db`, or a promise of one.
   * Without it, the state is in this process's memory.
   */
  database?: object
  /** The table or collection in `database`, which is made on first use. Default: `'safe_writes'`. */
  table?: string
  /** For how many milliseconds a write may be sent again. Default: one day. */
  keepFor?: number
  /** How many writes are remembered for each user. Callers who are not signed in count as one. Default: 10,000. */
  maxPerUser?: number
  /** The milliseconds that a write waits for another, and after which a silent node counts as dead. Default: 10,000. */
  timeout?: number
  /** The caller's id, or `undefined` for a stranger. Only for apps that do not use Feathers' authentication. */
  identify?: (params: Params) => string | number | undefined | Promise<string | number | undefined>
}

export type Limits = Required<Pick<SafeWritesOptions, 'keepFor' | 'maxPerUser' | 'timeout'>>

const DAY = 86_400_000

const NAMES = ['database', 'table', 'keepFor', 'maxPerUser', 'timeout', 'identify']

/** With `database` misspelled, each node would silently keep a state of its own. */
export function refuseUnknownOptions(options: SafeWritesOptions): void {
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name))
  if (unknown) throw new TypeError(`safeWrites: \`${unknown}\` is no option. It takes ${NAMES.join(', ')}.`)
}

export function readLimits({
  keepFor = DAY,
  maxPerUser = 10_000,
  timeout = 10_000,
}: SafeWritesOptions): Limits {
  const limits = { keepFor, maxPerUser, timeout }
  for (const [name, value] of Object.entries(limits)) {
    if (!Number.isSafeInteger(value) || value <= 0) {
      throw new TypeError(`safeWrites: \`${name}\` must be a whole number above 0, but is ${String(value)}.`)
    }
  }
  return limits
}
