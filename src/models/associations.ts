import { computed, markRaw, reactive, shallowRef, toRaw, type ComputedRef, type Reactive } from 'vue'
import type { Association } from '../live/engine.js'
import type { UseFindReturn } from '../live/find-types.js'
import { bind, ENGINE, FETCHES, useApiFinder, type Bound } from '../live/source.js'
import { createFind } from '../live/use-find.js'
import { createGet, type UseGetReturn } from '../live/use-get.js'
import { draftOf } from '../records/draft.js'
import { entryOf, STORED } from '../records/entry.js'
import type { Follower } from '../records/records.js'
import { defineValues } from '../support/members.js'
import { untracked } from '../support/reactivity.js'
import type { AnyData, Id } from '../support/types.js'
import { isObject, own, toArray } from '../support/values.js'
import type { Params } from '../sync/params.js'
import { engineOfInstance } from './instance.js'
import type { RecordOf, Source } from './source-types.js'

/** How `associateFind` finds the related records. */
export interface AssociateFindOptions<T, S> {
  /** Where the related records live: a service, a store, a Model or a path. */
  Model: S
  /** The params that select them. With `onServer: true`, reading the member fetches them. */
  makeParams(instance: T): Params | null
  /** Called for each record that is embedded or assigned, to link the two. */
  handleSetInstance?(this: T, related: RecordOf<S>, instance: T): void
}

/** How `associateGet` finds the related record. */
export interface AssociateGetOptions<T, S> extends Partial<AssociateFindOptions<T, S>> {
  Model: S
  /** The id of the related record. */
  getId(instance: T): Id | null | undefined
}

interface Utilities {
  data: unknown
  stop(): void
}

interface Kind {
  type: Association['type']
  /** The related data, straight from the store. */
  read(source: Bound): unknown
  /** Whether reading has to ask the server. */
  needsServer(source: Bound, found: unknown): boolean
  createUtilities(source: () => Bound): object
}

/** Stops the utilities when their record leaves the store. */
function stopWith(instance: AnyData, stop: () => void) {
  const records = engineOfInstance(instance)?.local.records
  const entry = draftOf(instance)?.origin ?? entryOf(instance)
  const follower: Follower = {
    isWeak: true,
    follow(changed) {
      if (changed.is(STORED)) return
      records!.unfollow(changed.key, follower)
      stop()
    },
  }
  if (entry) records?.follow(entry.storeKey, follower)
}

function associate(
  instance: AnyData,
  name: string,
  options: Partial<AssociateFindOptions<AnyData, unknown>>,
  kind: Kind,
) {
  const owner = engineOfInstance(instance)
  const source = () =>
    bind(options.Model, (path) => owner?.resolvePath?.(path) ?? useApiFinder()().service(path))
  const embedded = own(instance, name)
  // Nothing reactive is made until the member is read.
  let live: { found: ComputedRef<unknown>; utilities: { value?: Utilities } } | undefined
  const start = () => (live ??= { found: computed(() => kind.read(source())), utilities: shallowRef() })

  function useUtilities(): Utilities {
    const { utilities } = start()
    return untracked(() => {
      if (utilities.value) return utilities.value
      stopWith(instance, () => {
        utilities.value?.stop()
        utilities.value = undefined
      })
      return (utilities.value = reactive(kind.createUtilities(source)) as Utilities)
    })
  }

  function get() {
    const { found, utilities } = start()
    const isFetched =
      !utilities.value && !source()[ENGINE].options.ssr && kind.needsServer(source(), found.value)
    return (isFetched ? useUtilities() : utilities.value)?.data ?? found.value
  }

  function set(rows: unknown) {
    for (const row of toArray(rows).filter(isObject)) {
      const related = source()[ENGINE].host.addToStore(row) as never
      options.handleSetInstance?.call(instance, related, instance)
    }
  }

  Object.defineProperties(instance, {
    [name]: { get, set, enumerable: false, configurable: true },
    [`_${name}`]: { get: useUtilities, enumerable: false, configurable: true },
  })
  if (owner && !toRaw(owner.associations)[name]) {
    owner.associations[name] = markRaw(defineValues({ name, type: kind.type }, { Model: options.Model }))
  }
  set(embedded)
  return instance
}

/**
 * Gives an instance a live list of related records under `name`, and that list's utilities under `_name`.
 * Records embedded under that name move to their own store.
 *
 * @example
 * associateFind(user, 'posts', { Model: 'posts', makeParams: (user) => ({ query: { userId: user.id } }) })
 */
export function associateFind<T extends object, Name extends string, S extends Source>(
  instance: T,
  name: Name,
  options: AssociateFindOptions<T, S>,
): Omit<T, Name> & { [K in Name]: RecordOf<S>[] } & {
  readonly [K in `_${Name}`]: Reactive<UseFindReturn<RecordOf<S>>>
} {
  const params = () => options.makeParams(instance)
  return associate(instance as AnyData, name, options as never, {
    type: 'find',
    read: (source) => (params() ? source[ENGINE].local.findInStore(params).data : []),
    needsServer: () => !!params()?.onServer,
    createUtilities: (source) => createFind(source, params, { isDetached: true }),
  }) as never
}

/**
 * Gives an instance its live related record under `name`, and that get's utilities under `_name`. A record
 * embedded under that name moves to its own store. Reading fetches a record that the store lacks if `Model`
 * is a service or a path, or if the params have `onServer: true`.
 *
 * @example
 * associateGet(post, 'author', { Model: 'users', getId: (post) => post.userId })
 */
export function associateGet<T extends object, Name extends string, S extends Source>(
  instance: T,
  name: Name,
  options: AssociateGetOptions<T, S>,
): Omit<T, Name> & { [K in Name]: RecordOf<S> | null } & {
  readonly [K in `_${Name}`]: Reactive<UseGetReturn<RecordOf<S>>>
} {
  const id = () => options.getId(instance)
  const params = () => options.makeParams?.(instance)
  return associate(instance as AnyData, name, options as never, {
    type: 'get',
    read: (source) => source[ENGINE].local.getFromStore(id, params),
    needsServer: (source, found) => !found && id() != null && !!(params()?.onServer ?? source[FETCHES]),
    createUtilities: (source) =>
      createGet(source, id, params, { isDetached: true, once: true, fetches: !!source()[FETCHES] }),
  }) as never
}
