// The browser's events that matter to stored data. Each listener ends with the current effect scope.
import { onScopeDispose } from 'vue'

function listen<E extends Event>(
  target: EventTarget | undefined,
  type: string,
  listener: (event: E) => void,
) {
  target?.addEventListener?.(type, listener as EventListener)
  onScopeDispose(() => target?.removeEventListener?.(type, listener as EventListener))
}

/** Calls `run` when the page hides, which is the last moment that a browser promises. */
export function onPageHide(run: () => void) {
  listen(globalThis.window, 'pagehide', () => run())
  listen(globalThis.document, 'visibilitychange', () => {
    if (document.visibilityState === 'hidden') run()
  })
}

/** Calls `run` when another tab removes the key from `localStorage`, or clears all of it. */
export function onRemovedElsewhere(id: string, run: () => void) {
  listen<StorageEvent>(globalThis.window, 'storage', ({ key, newValue }) => {
    if ((key ?? id) === id && newValue === null) run()
  })
}
