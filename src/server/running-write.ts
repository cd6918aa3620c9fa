import { AsyncLocalStorage } from 'node:async_hooks'
import type { Row } from './values.js'

/** A write from its first hook to its last, as the calls inside it see it. */
export interface RunningWrite {
  service: unknown
  /** A timer that a hook has set may outlive the write. */
  isOver: boolean
  /** The record as it was compared. */
  before?: Row
  /** The data that reached the service's adapter. */
  adapterData: unknown[]
}

export const runningWrite = new AsyncLocalStorage<RunningWrite>()
