/** `useFind` and `useGet` as imports. Each generation called them in its own way, which the arguments give away. */
import { isRef, ref, toValue, unref, type MaybeRef, type Reactive } from 'vue'
import { useSource } from '../../composables/use-source.js'
import {
  useGetWatched,
  type UseFindWatchedOptions,
  type UseGetWatchedOptions,
} from '../../composables/use-watched.js'
import type { Params } from '../connection/params.js'
import type { ReactiveParams, UseFindOptions, UseFindReturn } from '../lists/find-types.js'
import type { UseGetReturn } from '../lists/use-get.js'
import type { RecordOf, Source, SourceObject } from '../models/source-types.js'
import type { ReactiveId } from '../stores/store-types.js'
import type { UseFindWatchedReturn, UseGetWatchedReturn } from '../stores/watched-types.js'
import { createWatchedFind } from '../stores/watched.js'
import { fail } from '../support/diagnostics.js'
import { isObject } from '../support/objects.js'

/** What services, stores and Models all have. */
interface Queryable {
  useFind(params: unknown, options?: unknown): unknown
  useGet(id: unknown, params: unknown): unknown
}

const hasModel = (first: unknown) => isObject(first) && !isRef(first) && 'model' in first

function storeIn(params: unknown, name: string): Queryable {
  const store = (toValue(params) as { store?: MaybeRef<Queryable> } | undefined)?.store
  return (
    unref(store) ??
    fail(`${name} needs to know whose records to read. Give it a model, or a store among its params.`)
  )
}

/**
 * Fetches, and shows the store's matches. With `paginate: true` or a `$skip`, it shows the server's page.
 *
 * @example
 * const { items } = useFindWatched({ model: Task, params: computed(() => ({ query: { done: false } })) })
 */
export function useFindWatched<S extends Source>(
  options: UseFindWatchedOptions<S>,
): UseFindWatchedReturn<RecordOf<S>> {
  const source = useSource(() => unref(options.model))
  return createWatchedFind(source, options, 'matches') as UseFindWatchedReturn<RecordOf<S>>
}

/** feathers-pinia 0.x: the same as `useFindWatched`. */
export function useFind<S extends Source>(
  options: UseFindWatchedOptions<S>,
): UseFindWatchedReturn<RecordOf<S>>
/** feathers-pinia 2: the same as `store.useFind(params)`. */
export function useFind<S extends SourceObject>(
  params: MaybeRef<Params & { store: S }>,
): UseFindReturn<RecordOf<S>>
/** feathers-pinia 4: the same as `service.useFind(params, options)`. */
export function useFind<S extends SourceObject>(
  params: ReactiveParams,
  options: UseFindOptions | undefined,
  dependencies: { service: S },
): Reactive<UseFindReturn<RecordOf<S>>>
export function useFind(first: unknown, options?: unknown, dependencies?: { service: unknown }): unknown {
  if (dependencies) return (dependencies.service as Queryable).useFind(first, options)
  if (hasModel(first)) return useFindWatched(first as UseFindWatchedOptions<SourceObject>)
  // In a ref, so that an edit of the `params` that the list gives back reaches the list.
  return storeIn(first, 'useFind').useFind(ref(first), options)
}

/** feathers-pinia 0.x: the same as `useGetWatched`. */
export function useGet<S extends Source>(options: UseGetWatchedOptions<S>): UseGetWatchedReturn<RecordOf<S>>
/** feathers-pinia 2: the same as `store.useGet(id, params)`. */
export function useGet<S extends SourceObject>(
  id: ReactiveId,
  params: MaybeRef<Params & { store: S }>,
): UseGetReturn<RecordOf<S>>
/** feathers-pinia 4: the same as `service.useGet(id, params)`. */
export function useGet<S extends SourceObject>(
  id: ReactiveId,
  params: ReactiveParams,
  dependencies: { service: S },
): Reactive<UseGetReturn<RecordOf<S>>>
export function useGet(first: unknown, params?: unknown, dependencies?: { service: unknown }): unknown {
  if (dependencies) return (dependencies.service as Queryable).useGet(first, params)
  if (hasModel(first)) return useGetWatched(first as UseGetWatchedOptions<SourceObject>)
  return storeIn(params, 'useGet').useGet(first, params)
}
