// The browser's events that matter to unsaved data.
import { onScopeDispose } from 'vue'

/** Listens where there is a browser. Returns the function that stops. */
export function listenTo<E extends Event>(
  target: EventTarget | undefined,
  type: string,
  listener: (event: E) => void,
  isCapturing = false,
): () => void {
  target?.addEventListener?.(type, listener as EventListener, isCapturing)
  return () => target?.removeEventListener?.(type, listener as EventListener, isCapturing)
}

let hiddenAt = -Infinity

/** When a listener of `listenForPageHide` was last called. */
export const lastPageHide = (): number => hiddenAt

/** Calls `run` when the page hides, which is the last moment that a browser promises. Returns the function that stops. */
export function listenForPageHide(run: () => void): () => void {
  function onHide() {
    hiddenAt = Date.now()
    run()
  }
  const stops = [
    listenTo(globalThis.window, 'pagehide', onHide),
    listenTo(globalThis.document, 'visibilitychange', () => {
      if (document.visibilityState === 'hidden') onHide()
    }),
  ]
  return () => stops.forEach((stop) => stop())
}

/** The same, until the current effect scope ends. */
export const onPageHide = (run: () => void): void => onScopeDispose(listenForPageHide(run))

/** Calls `run` when another tab removes the key from `localStorage`, or clears all of it. It ends with the current scope. */
export function onRemovedElsewhere(id: string, run: () => void) {
  const stop = listenTo<StorageEvent>(globalThis.window, 'storage', ({ key, newValue }) => {
    if ((key ?? id) === id && newValue === null) run()
  })
  onScopeDispose(stop)
}
