import { contain } from './diagnostics.js'

export interface Signal<T = void> {
  /** Listens, and returns the function that stops. */
  on(listener: (value: T) => void): () => void
  emit(value: T): void
  readonly listeners: ReadonlySet<unknown>
}

/** One event. A listener's error does not reach the others. */
export function createSignal<T = void>(): Signal<T> {
  const listeners = new Set<(value: T) => void>()
  return {
    listeners,
    on(listener) {
      listeners.add(listener)
      return () => {
        listeners.delete(listener)
      }
    },
    emit(value) {
      for (const listener of [...listeners]) if (listeners.has(listener)) contain(() => listener(value))
    },
  }
}
