import { createPiniaClient, useSyncStatus } from 'feathers-pinia-kit'
import { createOutbox, type OutboxOptions } from 'feathers-pinia-kit/offline'
import { createPinia } from 'pinia'
import { expect, onTestFinished } from 'vitest'
import { effectScope } from 'vue'
import type { MemoryApp } from '../support/memory-app.js'

/** Shaped like `localStorage`, with its content in view. */
export function mapStorage(entries: Record<string, string> = {}) {
  const map = new Map(Object.entries(entries))
  return {
    map,
    getItem: (key: string) => map.get(key) ?? null,
    setItem: (key: string, text: string) => void map.set(key, text),
    removeItem: (key: string) => void map.delete(key),
    keys: () => [...map.keys()],
  }
}

/** One visit to the app. After `close`, nothing of it runs, and only storage is left. */
export function openPage(client: any, outbox: OutboxOptions = {}, options: object = {}) {
  const api: any = createPiniaClient(client, {
    pinia: createPinia(),
    idField: 'id',
    outbox: createOutbox(outbox),
    ...options,
  })
  const scope = effectScope()
  const status = scope.run(() => useSyncStatus(api))!
  function close() {
    scope.stop()
    api.dispose()
  }
  onTestFinished(close)
  const states = () => status.writes.value.map(({ state }) => state)
  return {
    api,
    status,
    close,
    tasks: api.service('tasks'),
    /** Waits until `writes` has exactly these states. */
    reach: (...expected: string[]) => expect.poll(states).toEqual(expected),
  }
}

/** A visit that starts offline. `socket.connect()` ends that. */
export function visit(app: MemoryApp, outbox: OutboxOptions = {}, options: object = {}) {
  const { client, socket } = app.connect()
  socket.disconnect()
  const page = openPage(client, outbox, options)
  function close() {
    page.close()
    socket.disconnect()
  }
  return { ...page, socket, close }
}

/** For a call whose page closes before it settles. */
export const abandon = (call: Promise<unknown>) => void call.catch(() => {})

export const writesTo = ({ calls }: Pick<MemoryApp, 'calls'>) =>
  calls.filter(({ method, path }) => !['find', 'get'].includes(method) && path !== 'authentication')
