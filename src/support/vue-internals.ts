/**
 * All that the library uses of Vue beyond its documented API.
 * test/core/vue-internals.test.ts fails when one of these goes away.
 */

import {
  ReactiveEffect,
  effectScope,
  getCurrentInstance,
  getCurrentScope,
  isRef,
  shallowReactive,
  shallowRef,
  type ComponentInternalInstance,
  type VNode,
} from 'vue'

/** Vue asks each object that it meets for keys such as `__v_isRef`. Our proxies must not answer those with data. */
export const isFlagName = (key: string | symbol): key is `__v_${string}` =>
  typeof key === 'string' && key.startsWith('__v_')

/** What `markRaw` sets. A deep watcher does not enter an object that has it, and a proxy can turn it on and off. */
export const SKIP_FLAG = '__v_skip'

/** What `toRaw` follows. Data with a field of this name would be swapped for that field's value. */
export const RAW_FLAG = '__v_raw'

/** What `isRef` reads. Data with a field of this name would be unwrapped like a ref. */
export const REF_FLAG = '__v_isRef'

/** Whether a ref is a computed. Vue has no public test for a writable one, and Pinia uses this one too. */
export const isComputedRef = (ref: object): boolean => 'effect' in ref

/**
 * Runs code whose reads must not become dependencies of the render or computed that set it off.
 * `vue` does not export `pauseTracking`, so the reads go to an effect that is stopped at once.
 */
export function untracked<T>(run: () => T): T {
  const effect = effectScope(true).run(() => new ReactiveEffect(run))!
  try {
    return effect.run()
  } finally {
    effect.stop()
  }
}

/** Whether some effect depends on a ref, directly or through computeds. A computed that no effect reads does not count. */
export const isWatched = (ref: object): boolean => !!(ref as { dep?: { subs?: unknown } }).dep?.subs

/** Calls back whenever an effect starts or stops depending on a ref. Vue is in mid-step then, so only schedule work. */
export function onWatchersChange(ref: object, onChange: () => void): void {
  const { dep = {} } = ref as { dep?: { subs?: unknown } }
  let { subs } = dep
  Object.defineProperty(dep, 'subs', {
    get: () => subs,
    set(next) {
      subs = next
      onChange()
    },
  })
}

/** Vue pauses tracking and holds effects back while a reactive array's `push` runs, and exports no other way to do so. */
const batcher = /* @__PURE__ */ shallowReactive<{ push(run: () => void): void }>(
  /* @__PURE__ */ Object.assign([], { push: (run: () => void) => run() }),
)

/** Runs code as one step: its reads are not tracked, and the effects that it triggers run once it has ended. */
export function quietly(run: () => void): void {
  let failure: { error: unknown } | undefined
  batcher.push(() => {
    // An error that passed through Vue would leave its effects held for good.
    try {
      run()
    } catch (error) {
      failure = { error }
    }
  })
  if (failure) throw failure.error
}

/** Whether a component is a `<KeepAlive>`. */
export const isKeepAlive = (instance: ComponentInternalInstance): boolean => '__isKeepAlive' in instance.type

/**
 * Whether a `<KeepAlive>` has this child on the screen. `onDeactivated` tells too late, since the watchers of a
 * page that is being left have by then seen the next page's route.
 */
export function keepAliveShows(keepAlive: ComponentInternalInstance, child: ComponentInternalInstance) {
  const shown: VNode & { ssContent?: VNode | null; ssFallback?: VNode | null } = keepAlive.subTree
  return [shown, shown.ssContent, shown.ssFallback].some((vnode) => vnode?.component === child)
}

/** What `:value` has bound to a radio or an option. The DOM keeps only its text, and Vue the value itself. */
export const boundValueOf = (element: { value: string; _value?: unknown }): unknown =>
  '_value' in element ? element._value : element.value

/** Whether the caller is a template. Vue has no public way to tell one from a computed that it reads. */
export function isRendering(): boolean {
  if (!getCurrentInstance() || getCurrentScope()) return false
  const probe = shallowRef()
  void probe.value
  const reader = (probe as { dep?: { activeLink?: { sub?: object } } }).dep?.activeLink?.sub
  return !!reader && !isRef(reader)
}
