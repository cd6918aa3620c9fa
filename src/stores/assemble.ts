import { computed, reactive, ref, watch } from 'vue'
import type { Endpoint } from '../engine/endpoint.js'
import { createLocalEngine, createServiceEngine, type Engine } from '../engine/engine.js'
import { ENGINE } from '../engine/source.js'
import { useInstances } from '../models/instance.js'
import type { SetupInstanceUtils } from '../models/instance-types.js'
import { persist } from '../persistence/sync.js'
import { toArray } from '../support/objects.js'
import { onDispose } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { StoreOptions } from './options.js'
import { remember } from './own-state.js'
import { localBody, queriesOf, serviceBody, type Body } from './store-body.js'

const PERSISTED_BY_DEFAULT = ['itemsById', 'pagination']

/** What a set-up knows of its service. */
export interface Wiring {
  path: string
  /** Finds the service. It may throw while the client is not there yet. */
  locate(alias: string, path: string): Endpoint
  /** What `setupInstance` is given as `app` and `service`, where that is not Feathers' own. */
  utils?(): Partial<SetupInstanceUtils>
}

function addSetups(engine: Engine, options: StoreOptions, utils: () => unknown) {
  for (const setup of toArray(options.setupInstance ?? [])) {
    engine.local.records.intake.setups.push((record) => setup(record as never, utils() as never))
  }
}

/** Adds the app's own members. `resetOwn` runs with `$reset`, and when the user leaves. */
export function extend(body: Body, extras: AnyData, resetOwn: () => void): Body {
  const resetRest = body.$reset as () => void
  body[ENGINE].seam.userLeft.on(resetOwn)
  function $reset() {
    resetRest()
    resetOwn()
  }
  return { ...body, $reset, ...extras }
}

function customize(builtIn: Body, options: StoreOptions): Body {
  const restoreAddress = remember([builtIn.clientAlias, builtIn.servicePath])
  function $reset() {
    restoreAddress()
    builtIn[ENGINE].host.clearAll()
  }
  let body: Body = { ...builtIn, $reset }
  for (const step of toArray(options.customizeStore ?? [])) {
    const members = Object.values(body)
    const extras = { ...step(body as never) }
    body = extend(body, extras, remember(Object.values(extras).filter((it) => !members.includes(it))))
  }
  return body
}

/** The body of a store with no service. */
export function assembleLocal(options: StoreOptions): Body {
  const engine = createLocalEngine(options)
  useInstances(engine)
  addSetups(engine, options, () => ({}))
  return customize(localBody(engine), options)
}

/** The body of a store with a service. It ends with the current scope, which in Pinia is the store's. */
export function assembleService(options: StoreOptions, wiring: Wiring): Body {
  const address = { clientAlias: ref(options.alias ?? 'api'), servicePath: ref(wiring.path) }
  const engine = createServiceEngine(options, () =>
    wiring.locate(address.clientAlias.value, address.servicePath.value),
  )
  const { remote } = engine
  engine.modelName = wiring.path
  useInstances(engine)
  addSetups(engine, options, () => {
    const { client, service, path } = remote.peek() ?? {}
    return { app: client, service, servicePath: path ?? wiring.path, ...wiring.utils?.() }
  })
  remote.peek()
  if (!options.ssr) watch([address.clientAlias, address.servicePath], remote.peek, { flush: 'sync' })
  onDispose(remote.dispose)
  return customize(serviceBody(engine, address), options)
}

/** Starts the `syncWithStorage` option. State from a server render is newer, and Pinia lays it over what is restored. */
export function startStorage(
  store: Body,
  id: string,
  { syncWithStorage: keys, storage }: StoreOptions,
): void {
  if (!keys) return
  const view = reactive({ ...store, $id: id })
  const sync = persist(
    view,
    keys === true ? PERSISTED_BY_DEFAULT.filter((key) => key in store) : keys,
    storage,
  )
  onDispose(sync.stop)
}

/** Wraps `findInStore` and its kin in getters, or Pinia would report each read as an action. */
export function withQueryGetters(body: Body): Body {
  const names = Object.keys(queriesOf(body[ENGINE])).filter((name) => typeof body[name] === 'function')
  return { ...body, ...Object.fromEntries(names.map((name) => [name, computed(() => body[name])])) }
}
