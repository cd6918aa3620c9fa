import { computed, shallowRef, toValue, type MaybeRefOrGetter } from 'vue'
import { ENGINE, type Bound } from '../engine/source.js'
import type { Realtime } from '../sync/options.js'
import type { UseFindOptions } from './find-types.js'
import { useParams } from './params.js'
import type { RequestSettings } from './requests.js'

/** What components and the watched finds need beyond the public options. */
export interface FindSettings extends UseFindOptions, RequestSettings {
  /** Overrides `paginateOn`, and may change. */
  isLive?(): boolean
  /** For a query on the store: what it fetches by itself. `null` is nothing. */
  fetchParams?: MaybeRefOrGetter<unknown>
  /** The page to move to whenever this changes. */
  page?(): unknown
}

/** The options that may also be keys of the params. */
interface Options {
  immediate: boolean
  watch: boolean
  infinite: boolean
  debounce: number
  staleTime: number
  realtime: Realtime
}

/** A list's params and options, as they stand now. */
export function useFindInput(source: () => Bound, paramsSource: unknown, settings: FindSettings) {
  const given = useParams(paramsSource === undefined ? {} : paramsSource)
  const fetchParams = useParams(settings.fetchParams)
  const option = <Name extends keyof Options>(name: Name) =>
    (toValue<unknown>(settings[name]) ?? given.value?.[name]) as Options[Name] | undefined

  const isLive = computed(() => {
    if (settings.isLive) return settings.isLive()
    const paginateOn = settings.paginateOn ?? (option('infinite') ? 'server' : 'client')
    return paginateOn !== 'client' || !!given.value?.onServer
  })
  /** With `watch: false`, a live page keeps the params of its latest `find`. */
  const pinned = shallowRef(given.value)

  return {
    ...{ source, fetchParams, option, isLive },
    engine: computed(() => source()[ENGINE]),
    params: computed(() => (isLive.value && option('watch') === false ? pinned : given).value ?? null),
    pin: (): void => void (pinned.value = given.value),
  }
}

export type FindInput = ReturnType<typeof useFindInput>
