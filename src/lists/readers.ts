/** For the devtools: a store's open lists and gets, with their latest requests. Production has none of this. */
import { shallowRef, triggerRef, watch, type ComponentInternalInstance, type Ref } from 'vue'
import type { Engine } from '../engine/engine.js'
import type { TracedLoad } from '../pages/load-trace.js'
import type { Slice } from '../query/page.js'
import { lineageOf } from '../support/keep-alive.js'
import { cached, keepNewest } from '../support/objects.js'
import { createSignal } from '../support/signal.js'
import type { AnyData } from '../support/types.js'

const KEPT_REQUESTS = 20

/** A request, or a move for which the store had the answer already. */
export interface ReaderRequest {
  at: number
  reasons: string[]
  /** The query, or for a get its id and query. */
  asked: AnyData
  load?: TracedLoad
}

/** What a list or a get asks for now. */
export interface ReaderState {
  /** Its path, where it shares another service's store. */
  path?: string
  /** Absent while its params are `null`. */
  asked?: AnyData
  slice?: Slice
  isRefreshDue?: boolean
}

/** A list or a get. */
export interface Reader {
  kind: 'list' | 'local list' | 'get'
  /** The name of the nearest component of the app's own. */
  component?: string
  state(): ReaderState
  /** Oldest first. */
  requests: Map<object, ReaderRequest>
}

function createReaders({ seam }: Engine) {
  const open = new Set<Reader>()
  /** Is triggered when a reader comes, goes or makes a request. */
  const changes = shallowRef()

  function forgetRequests(): void {
    for (const { requests } of open) requests.clear()
    triggerRef(changes)
  }

  seam.userLeft.on(forgetRequests)
  return { open, changes, closed: createSignal<Reader>(), forgetRequests }
}

const readersByEngine = new WeakMap<Engine, ReturnType<typeof createReaders>>()

export const readersOf = (engine: Engine) => cached(readersByEngine, engine, () => createReaders(engine))

function nameOf(component: ComponentInternalInstance | null): string | undefined {
  const names = lineageOf(component).map(({ type }) => type.name ?? type.__name)
  return names.find((name) => name && !/^Feathers(Find|Get|Count|Pagination|\w+Wrapper)$/.test(name))
}

/** Lists a reader with its store until the current scope ends. */
export function openReader(
  kind: Reader['kind'],
  engine: Readonly<Ref<Engine>>,
  component: ComponentInternalInstance | null,
  state: Reader['state'],
) {
  const reader: Reader = { kind, component: nameOf(component), state, requests: new Map() }
  let readers = readersOf(engine.value)

  watch(
    engine,
    (now, _, onCleanup) => {
      const { open, changes, closed } = (readers = readersOf(now))
      open.add(reader)
      triggerRef(changes)
      onCleanup(() => {
        open.delete(reader)
        closed.emit(reader)
        triggerRef(changes)
      })
    },
    { immediate: true },
  )

  return {
    setKind(now: Reader['kind']): void {
      reader.kind = now
    },
    /** Noting a load again replaces its reasons. */
    note(reasons: string[], asked: AnyData, load?: TracedLoad): void {
      reader.requests.set(load ?? {}, { at: load?.startedAt ?? Date.now(), reasons, asked, load })
      keepNewest(reader.requests, KEPT_REQUESTS)
      triggerRef(readers.changes)
    },
    /** Call when something that it shows has changed, such as the outcome of a load. */
    touch: (): void => triggerRef(readers.changes),
  }
}
