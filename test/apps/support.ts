import { createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { onTestFinished, vi } from 'vitest'
import { effectScope } from 'vue'

/** An `api` on a Pinia of its own, disposed when the test ends. */
export function apiFor(client: any, config: object = {}): any {
  const api = createPiniaClient(client, { pinia: createPinia(), idField: 'id', ...config })
  onTestFinished(() => api.dispose())
  return api
}

/** Runs composables in a scope that ends with the test. */
export function inScope<T>(run: () => T): T {
  const scope = effectScope()
  onTestFinished(() => scope.stop())
  return scope.run(run)!
}

/** Collects the warnings of this test, in place of printing them. */
export function captureWarnings(): string[] {
  const warnings: string[] = []
  const spy = vi.spyOn(console, 'warn').mockImplementation((message) => void warnings.push(`${message}`))
  onTestFinished(() => spy.mockRestore())
  return warnings
}

/** A storage with the shape of `localStorage`. */
export function memoryStorage(initial: Record<string, string> = {}) {
  const items = new Map(Object.entries(initial))
  return {
    items,
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: string) => void items.set(key, value),
    removeItem: (key: string) => void items.delete(key),
    keys: () => [...items.keys()],
  }
}

/** The same items behind promises. Its reads take the value at once, and give it when `open` is called. */
export function slowStorage({ items }: ReturnType<typeof memoryStorage>) {
  let open!: () => void
  const opened = new Promise<void>((resolve) => (open = resolve))
  return {
    open,
    async get(key: string) {
      const value = items.get(key)
      await opened
      return value
    },
    set: async (key: string, value: string) => void items.set(key, value),
    del: async (key: string) => void items.delete(key),
  }
}

export const range = (length: number) => Array.from({ length }, (_, at) => at + 1)

export const idsOf = (rows: any[]) => rows.map(({ id }) => id)
