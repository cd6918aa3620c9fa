/** The forms of a store, so that the app can be told whether any input would be lost. */
import { shallowReactive } from 'vue'
import { cached } from '../support/objects.js'
import type { Engine } from './engine.js'

/** An open form, or the input that one has left behind. */
export interface InputHolder {
  /** Whether it has input that is not saved. Reactive. */
  hasInput(): boolean
}

const holdersByEngine = new WeakMap<Engine, Set<InputHolder>>()

export const inputHoldersOf = (engine: Engine): Set<InputHolder> =>
  cached(holdersByEngine, engine, () => shallowReactive(new Set<InputHolder>()))

/** Whether a form of this store has unsaved input, on the screen or kept for its return. Reactive. */
export const hasUnsavedInput = (engine: Engine): boolean =>
  [...inputHoldersOf(engine)].some((holder) => holder.hasInput())
