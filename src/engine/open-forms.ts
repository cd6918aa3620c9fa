/** The forms of a store, so that the app can be told whether any input would be lost. */
import { effectScope, shallowReactive, shallowRef, watch, type Ref } from 'vue'
import { SERVICE, type Method } from '../records/pending.js'
import { listenTo } from '../support/browser-events.js'
import { cached } from '../support/objects.js'
import { siblingsOf } from '../sync/siblings.js'
import type { Engine } from './engine.js'

const WRITES: Method[] = ['create', 'update', 'patch', 'remove']

export { tick } from '../sync/ordering/clock.js'

/** An open form, or the input that one has left behind. */
export interface InputHolder {
  /** Whether it has input that is not saved. Reactive. */
  hasInput(): boolean
  /** Whether its form has `guard`. */
  isGuarded(): boolean
}

const holdersByEngine = new WeakMap<Engine, Set<InputHolder>>()

export const inputHoldersOf = (engine: Engine): Set<InputHolder> =>
  cached(holdersByEngine, engine, () => shallowReactive(new Set<InputHolder>()))

/** Whether a form of this store has unsaved input, on the screen or kept for its return. Reactive. */
export const hasUnsavedInput = (engine: Engine): boolean =>
  [...inputHoldersOf(engine)].some((holder) => holder.hasInput())

/** The guarded stores, each with whether a form has asked to guard its writes too. */
const guards = new WeakMap<Engine, Ref<() => boolean>>()

function ask(event: BeforeUnloadEvent) {
  event.preventDefault()
  // Older browsers ask only if this is set.
  event.returnValue = true
}

/**
 * Asks before the tab closes while a guarded form has input, or while its client has a write that the server has
 * not confirmed. It listens only then, as a listener keeps some browsers from caching the page.
 */
export function guardStore(engine: Engine, isAsked: () => boolean): void {
  if (guards.has(engine) && !isAsked()) return
  cached(guards, engine, () => startGuard(engine)).value = isAsked
}

function startGuard(engine: Engine) {
  const wasAsked = shallowRef(() => false)
  function isAtRisk() {
    const guarded = [...inputHoldersOf(engine)].filter((holder) => holder.isGuarded())
    const client = engine.remote?.peek()?.client
    const stores = client ? [...siblingsOf(client).stores] : []
    const isWriting = [engine, ...stores].some(({ local }) => local.pending.has(SERVICE, WRITES))
    return (
      guarded.some((holder) => holder.hasInput()) || (isWriting && (guarded.length > 0 || wasAsked.value()))
    )
  }
  const scope = effectScope(true)
  scope.run(() =>
    watch(isAtRisk, (isOn, _, onCleanup) => {
      if (isOn)
        onCleanup(listenTo(globalThis.window, 'beforeunload', (event: BeforeUnloadEvent) => ask(event)))
    }),
  )
  engine.remote?.notices.on((notice) => {
    if (notice === 'end') scope.stop()
  })
  return wasAsked
}
