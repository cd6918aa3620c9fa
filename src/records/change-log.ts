import { shallowRef } from 'vue'
import { quietly } from '../support/vue-internals.js'
import type { Entry } from './entry.js'

/** A reader that is further behind than this rebuilds, which by then costs about as much. */
export const KEPT_CHANGES = 2048

/** Passes each change on to the readers that want only some. */
export interface ChangeRouter {
  readonly hasReaders: boolean
  /** A stored record is about to change. */
  expect(entry: Entry): void
  deliver(entry: Entry): void
  reset(): void
}

/** The records that changed lately. Readers pull from it, so one that nobody uses costs nothing. */
export class ChangeLog {
  /** How many changes there have been. */
  version = 0
  /** The version at which the store was last emptied. */
  resetAt = 0
  /** Hears when the oldest changes are dropped. */
  onForget?: () => void
  router?: ChangeRouter
  private entries: Entry[] = []
  private readonly signal = shallowRef(0)

  /** Makes the running computed depend on the next change. */
  track(): number {
    return this.signal.value
  }

  push(entry: Entry): void {
    this.version++
    this.entries.push(entry)
    // A synchronous watcher of two lists must not see a record that moves between them in both.
    if (this.router?.hasReaders) quietly(() => this.announce(entry))
    else this.announce(entry)
  }

  private announce(entry: Entry) {
    this.router?.deliver(entry)
    if (this.entries.length > KEPT_CHANGES * 2) {
      this.entries = this.entries.slice(KEPT_CHANGES)
      this.onForget?.()
    }
    this.signal.value = this.version
  }

  /** Makes every reader rebuild. */
  reset(): void {
    this.entries = []
    this.resetAt = ++this.version
    quietly(() => {
      this.router?.reset()
      this.signal.value = this.version
    })
  }

  /** The changes after a version, or `undefined` if some are forgotten. */
  since(version: number): Entry[] | undefined {
    const from = this.entries.length - (this.version - version)
    return from < 0 ? undefined : this.entries.slice(from)
  }
}
