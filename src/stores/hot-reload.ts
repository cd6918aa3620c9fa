/** Keeps an app working when a bundler runs one of its modules again. None of this runs in production. */
import { getActivePinia, type Pinia } from 'pinia'
import { toValue, type MaybeRefOrGetter } from 'vue'
import type { Engine } from '../engine/engine.js'
import { ENGINE, type Bound } from '../engine/source.js'
import { piniaOf, storeBeingReloaded } from './pinia-internals.js'
import type { Body } from './store-body.js'

const bodies = new WeakMap<Engine, Body>()

/** The stand-in stores that have taken a body. A second `useService` in one set-up must get its own. */
const served = new WeakSet<object>()

/** Outside a browser Pinia logs an error when asked which is active, so the one last seen stands in. */
let lastSeen: WeakRef<Pinia> | undefined

export function noteHost(host: object): void {
  if ('$id' in host && lastSeen?.deref() !== piniaOf(host)) lastSeen = new WeakRef(piniaOf(host))
}

/**
 * The body for a setup store. On a hot reload that is the one it has, so its records, lists and listeners carry on,
 * and the members that the app adds are new.
 */
export function surviveHotReload(
  options: { ssr?: MaybeRefOrGetter<boolean | undefined> } | undefined,
  create: () => Body,
): Body {
  if (process.env.NODE_ENV === 'production' || toValue(options?.ssr)) return create()
  const reload = storeBeingReloaded(typeof window === 'undefined' ? lastSeen?.deref() : getActivePinia())
  const kept = reload && !served.has(reload.standIn) && bodies.get((reload.store as Bound)[ENGINE])
  if (kept) served.add(reload.standIn)
  const body = kept || create()
  bodies.set(body[ENGINE], body)
  // Pinia wraps the actions in the object that it is given.
  return kept ? { ...body } : body
}

/** The modules on the stack, each with the `?t=` that Vite adds to the URL of one that has been edited. */
function runningModules(): Map<string, string | undefined> {
  const frames = new Error().stack?.matchAll(/([^\s(@]+?)(?:\?\S*?\bt=(\d+)\S*?)?:\d+:\d+\)?$/gm) ?? []
  return new Map([...frames].map(([, url, version]) => [url, version]))
}

const makers = new WeakMap<object, ReturnType<typeof runningModules>>()

/** Remembers which modules made a client. */
export function noteMaker(api: object): void {
  makers.set(api, runningModules())
}

/**
 * Tells whether a newer version of the module that made a client is running, and if so reloads the page. The running
 * app holds the old client, with its socket and its user, so nothing less can apply the edit.
 */
export function reloadIfEdited(api: object): boolean {
  const before = makers.get(api)
  const isEdited = [...runningModules()].some(
    ([url, version]) => before?.has(url) && before.get(url) !== version,
  )
  if (isEdited) globalThis.location?.reload()
  return isEdited
}
