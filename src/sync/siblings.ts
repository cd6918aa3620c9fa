/** What the stores of one Feathers client have in common. */
import { shallowReactive } from 'vue'
import type { LocalStore } from '../local/local-store.js'
import { cached } from '../support/objects.js'
import { createSignal, type Signal } from '../support/signal.js'
import type { Seam } from './seam.js'

export interface Sibling {
  local: LocalStore
  seam: Seam
  path?: string
  /** Only handed back to the layer above, which knows its type. */
  engine: object
}

/** The create of a temp, to which other writes may refer. With neither `id` nor `error` it is still to come. */
export interface Creation {
  id?: unknown
  error?: unknown
  /** The temps that its own data refers to. */
  parents: string[]
  settled: Promise<void>
  settle(): void
}

export interface Siblings {
  /** Reactive. */
  stores: Set<Sibling>
  /** By temp id. */
  creations: Map<string, Creation>
  /** Gives the temp id of each record that has got its id. */
  created: Signal<string>
  /** Stands for the user's unsaved writes that other tabs hold. Reactive. */
  elsewhere: Set<string>
}

const byClient = new WeakMap<object, Siblings>()

export const siblingsOf = (client: object): Siblings =>
  cached(byClient, client, () => ({
    stores: shallowReactive(new Set<Sibling>()),
    creations: new Map(),
    created: createSignal<string>(),
    elsewhere: shallowReactive(new Set<string>()),
  }))
