/** Listens to the stores while the panel is mounted, open or not. Its logs hold text, so they keep no record alive. */
import { onBeforeMount, onScopeDispose, shallowRef, watch } from 'vue'
import { readersOf } from '../lists/readers.js'
import { recordEvents, type EventLine } from './event-log.js'
import { describeReader, type ReaderCard } from './list-cards.js'
import { createLog } from './log.js'
import { storesOn, type Store } from './stores.js'
import { recordWrites, type WriteLine } from './write-log.js'

const KEPT_LINES = 200
const KEPT_CLOSED_LISTS = 10

export function useRecorder(findClients: () => object[]) {
  const stores = shallowRef<Store[]>([])
  const writes = createLog<WriteLine>(KEPT_LINES)
  const events = createLog<EventLine>(KEPT_LINES)
  const closedLists = createLog<ReaderCard>(KEPT_CLOSED_LISTS)
  const stopsByStore = new Map<Store, (() => void)[]>()

  function clear(): void {
    for (const log of [writes, events, closedLists]) log.clear()
    for (const { engine } of stopsByStore.keys()) readersOf(engine).forgetRequests()
  }

  function listenTo(store: Store): (() => void)[] {
    const { engine } = store
    return [
      recordWrites(store, writes),
      recordEvents(store, events),
      readersOf(engine).closed.on((reader) => {
        // One that closes because its user has left has no requests by now, and its query may be private.
        if (reader.requests.size) closedLists.add(describeReader(reader, store, 'closed'))
      }),
      engine.remote.connection()!.on(({ type }) => {
        if (type === 'leave') clear()
      }),
    ]
  }

  function follow(open: Store[]) {
    for (const [store, stops] of stopsByStore) {
      if (open.includes(store)) continue
      stops.forEach((stop) => stop())
      stopsByStore.delete(store)
    }
    for (const store of open) if (!stopsByStore.has(store)) stopsByStore.set(store, listenTo(store))
    stores.value = open
  }

  // A server render does not get this far, and so listens to nothing.
  onBeforeMount(() => {
    const clients = shallowRef<object[]>([])
    watch(findClients, (found) => (clients.value = found), { immediate: true })
    // At once, since a service may be written to in the same breath as it is opened.
    watch(() => storesOn(clients.value), follow, { immediate: true, flush: 'sync' })
  })
  onScopeDispose(() => follow([]))

  return { stores, writes, events, closedLists, clear }
}

export type Recorder = ReturnType<typeof useRecorder>
