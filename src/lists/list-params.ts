/** What the app has asked of a list: its params and options as they stand now, and the page that they name. */
import { computed, shallowRef, toValue, type ComputedRef, type MaybeRefOrGetter, type Ref } from 'vue'
import { VIA, type CallParams } from '../connection/params.js'
import { withService, type ServiceEngine } from '../engine/engine.js'
import { ENGINE, type Bound } from '../engine/source.js'
import { keyOfPage } from '../pages/open-pages.js'
import type { PageSpec } from '../pages/page-context.js'
import { cleanQuery } from '../query/clean.js'
import { equal } from '../support/equal.js'
import { useSight, whileInSight } from '../support/keep-alive.js'
import { unwrap } from '../support/reactivity.js'
import { unrefReal } from '../support/vue-flags.js'
import type { Realtime } from '../sync/options.js'
import type { UseFindOptions } from './find-types.js'
import { componentOf, type RequestSettings } from './request-state.js'

/** What components and the watched finds need beyond the public options. */
export interface FindSettings extends UseFindOptions, RequestSettings {
  /** Overrides `paginateOn`, and may change. */
  isLive?(): boolean
  /** For a list on the store: what it fetches by itself. `null` is nothing. */
  fetchParams?: MaybeRefOrGetter<unknown>
  /** The page to move to whenever this changes. */
  page?(): unknown
  /** Under `keepPage`, called with the page that the user wants to go to. */
  onMove?(page: number): void
}

/** The options that may also be keys of the params. */
interface Options {
  immediate: boolean
  watch: boolean
  infinite: boolean
  eager: boolean
  keepPage: boolean
  debounce: number
  staleTime: number
  realtime: Realtime
}

/** The page that a list wants. */
export interface PageTarget {
  engine: ServiceEngine
  spec: PageSpec
  key: string
}

type GivenParams = CallParams | null | undefined

/** The order of a sort's keys is its meaning. */
const sortKeysOf = (params: GivenParams) => Object.keys(params?.query?.$sort ?? {})

/** feathers-pinia 2 names a list's store among its params. It is no param, and far too large to copy. */
function withoutStore(source: unknown): unknown {
  const given = typeof source === 'function' ? source() : unrefReal(source)
  const { store, ...params } = (given ?? {}) as { store?: Partial<Bound> }
  return store?.[ENGINE] ? params : given
}

/** An argument as a ref. The app can set it, unless it gave a getter. */
export const toSettable = (given: unknown): Ref<unknown> =>
  typeof given === 'function' ? computed(() => given()) : shallowRef(given)

/** Params that stay one object while they are equal in value, so that an inline literal triggers nothing. */
export function useStableParams(source: unknown): ComputedRef<GivenParams> {
  return computed<GivenParams>((previous) => {
    const next = unwrap<GivenParams>(withoutStore(source))
    return equal([previous, sortKeysOf(previous)], [next, sortKeysOf(next)]) ? previous : next
  })
}

/** The params of a request: without the keys that steer the list or the get, and bound for the source's path. */
export function toCallParams(params: CallParams, source: Bound): CallParams {
  const {
    temps,
    clones,
    copies,
    onServer,
    immediate,
    watch,
    debounce,
    staleTime,
    realtime,
    infinite,
    keepPage,
    ...sent
  } = params
  return source[VIA] ? { ...sent, [VIA]: source[VIA] } : sent
}

export function useListParams(givenSource: () => Bound, paramsSource: unknown, settings: FindSettings) {
  const sight = useSight(componentOf(settings))
  const source = sight.freeze(givenSource)
  const engine = computed(() => source()[ENGINE])
  const paramsRef = toSettable(paramsSource === undefined ? {} : paramsSource)
  const given = whileInSight(sight, useStableParams(paramsRef))
  const option = <Name extends keyof Options>(name: Name) =>
    (toValue<unknown>(settings[name]) ?? given.value?.[name]) as Options[Name] | undefined

  /** Whether the list shows a page of the server's answer, rather than the store's matches. */
  const isLive = computed(() => {
    if (settings.isLive) return settings.isLive()
    const paginateOn = settings.paginateOn ?? (option('infinite') ? 'server' : 'client')
    return paginateOn !== 'client' || !!given.value?.onServer
  })

  /** With `watch: false`, a live list keeps the params of its latest `find`. */
  const pinned = shallowRef(given.value)
  const params = computed(() => {
    const isPinned = isLive.value && option('watch') === false
    return (isPinned ? pinned.value : given.value) ?? null
  })

  /** Throws for a query that cannot be sent. */
  function targetFor(asked: CallParams): PageTarget {
    const sent = { ...toCallParams(asked, source()), query: cleanQuery(asked.query) }
    const realtime = option('realtime') ?? engine.value.options.realtime
    const spec = isLive.value
      ? { params: { ...sent, skipStore: undefined }, realtime, infinite: !!option('infinite') }
      : { params: sent, realtime, isPassive: true }
    return { engine: withService(engine.value), spec, key: keyOfPage(spec) }
  }

  function pin(): void {
    pinned.value = given.value
  }

  const fetchParams = whileInSight(sight, useStableParams(settings.fetchParams))
  return { sight, source, engine, paramsRef, params, fetchParams, option, isLive, pin, targetFor }
}

export type ListParams = ReturnType<typeof useListParams>
