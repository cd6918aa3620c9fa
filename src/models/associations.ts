import type { Reactive } from 'vue'
import type { Params } from '../connection/params.js'
import { entryBehind } from '../drafts/draft.js'
import { ENGINE, FETCHES } from '../engine/source.js'
import type { UseFindReturn } from '../lists/find-types.js'
import { createFind } from '../lists/use-find.js'
import { createGet, type UseGetReturn } from '../lists/use-get.js'
import { cleanQuery } from '../query/clean.js'
import { fail } from '../support/diagnostics.js'
import { unwrap } from '../support/reactivity.js'
import type { AnyData, Id } from '../support/types.js'
import { findInBatch } from '../sync/reads/batch-finds.js'
import { FIND_IN_BATCH, type BatchedParams } from '../sync/reads/reads.js'
import { defineRelation } from './relation.js'
import type { RecordOf, SourceObject } from './source-types.js'

/** How `associateFind` finds the related records. */
export interface AssociateFindOptions<T, S> {
  /** Where the related records live: a service, a store, a Model or a path. */
  Model: S
  /** The params that select them. With `onServer: true`, reading the member fetches them. */
  makeParams(instance: T): Params | null
  /** Called for each record that is embedded or assigned, to link the two. */
  handleSetInstance?(this: T, related: RecordOf<S>, instance: T): void
  /** What the name of the utilities starts with. Default `_`, which the types assume. */
  propUtilsPrefix?: string
}

/** How `associateGet` finds the related record. */
export interface AssociateGetOptions<T, S> extends Partial<AssociateFindOptions<T, S>> {
  /** Where the related record lives: a service, a store, a Model or a path. */
  Model: S
  /** The id of the related record. */
  getId(instance: T): Id | null | undefined
}

/** Gives `null` while a new record's query holds `undefined`. Without that condition it would match every record. */
function unlessWaitingForId(record: object, params: Params | null | undefined): Params | null {
  let isWaiting = false
  if (entryBehind(record)?.isTemp) cleanQuery(params?.query, () => (isWaiting = true))
  return isWaiting ? null : (params ?? null)
}

/**
 * Gives a record a list of related records under `name`, and that list's utilities under `_name`.
 * Records embedded under that name move to their own store.
 *
 * @example
 * associateFind(user, 'posts', { Model: 'posts', makeParams: (user) => ({ query: { userId: user.id } }) })
 */
export function associateFind<T extends object, Name extends string, S extends SourceObject | string>(
  instance: T,
  name: Name,
  options: AssociateFindOptions<T, S>,
): Omit<T, Name> & { [K in Name]: RecordOf<S>[] } & {
  readonly [K in `_${Name}`]: Reactive<UseFindReturn<RecordOf<S>>>
} {
  if (!options?.makeParams) fail(`associateFind needs makeParams, which says how to find "${name}".`)
  defineRelation(instance as AnyData, name, {
    type: 'find',
    Model: options.Model,
    prefix: options.propUtilsPrefix,
    handleSetInstance: options.handleSetInstance,
    select: (record: T) => unlessWaitingForId(record, unwrap<Params | null>(options.makeParams(record))),
    read: (source, params) => (params ? source[ENGINE].local.findInStore(params).data : []),
    needsServer: (_source, params) => !!params?.onServer,
    createUtilities(source, params, settings) {
      function batchedParams(): BatchedParams | null {
        const given = params()
        return given?.onServer ? { ...given, [FIND_IN_BATCH]: findInBatch } : given
      }
      return createFind(source, batchedParams, settings)
    },
  })
  return instance as never
}

/**
 * Gives an instance its live related record under `name`, and that get's utilities under `_name`. A record
 * embedded under that name moves to its own store. Reading fetches a record that the store lacks if `Model`
 * is a service or a path, or if the params have `onServer: true`.
 *
 * @example
 * associateGet(post, 'author', { Model: 'users', getId: (post) => post.userId })
 */
export function associateGet<T extends object, Name extends string, S extends SourceObject | string>(
  instance: T,
  name: Name,
  options: AssociateGetOptions<T, S>,
): Omit<T, Name> & { [K in Name]: RecordOf<S> | null } & {
  readonly [K in `_${Name}`]: Reactive<UseGetReturn<RecordOf<S>>>
} {
  if (!options?.getId) fail(`associateGet needs getId, which gives the id of "${name}".`)
  defineRelation(instance as AnyData, name, {
    type: 'get',
    Model: options.Model,
    prefix: options.propUtilsPrefix,
    handleSetInstance: options.handleSetInstance,
    select: (record: T) => ({ id: options.getId(record), params: options.makeParams?.(record) }),
    read: (source, { id, params }) => source[ENGINE].local.getFromStore(id, params),
    needsServer: (source, { id, params }, found) =>
      !found && id != null && !!(params?.onServer ?? source[FETCHES]),
    createUtilities(source, selector, settings) {
      return createGet(
        source,
        () => selector().id,
        () => selector().params,
        { ...settings, once: true, fetches: !!source()[FETCHES] },
      )
    },
  })
  return instance as never
}
