/** What `associateFind` and `associateGet` share: a member of an instance that leads into another store. */
import { computed, markRaw, reactive, shallowReactive, shallowRef, toRaw } from 'vue'
import { draftOf, entryBehind } from '../drafts/draft.js'
import type { Association } from '../engine/engine.js'
import { bind, ENGINE, useApiFinder, type Bound } from '../engine/source.js'
import type { RequestSettings } from '../lists/request-state.js'
import { entryOf } from '../records/entry.js'
import type { Follower } from '../records/followers.js'
import { confirm, unsavedOf } from '../records/layers.js'
import { copy } from '../support/copy.js'
import { noop } from '../support/diagnostics.js'
import { equal } from '../support/equal.js'
import { defineValues } from '../support/members.js'
import { hasOwn, isObject, own, pick, toArray } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { untracked } from '../support/vue-internals.js'
import { currentAsOf } from '../sync/ordering/clock.js'
import { engineOfInstance } from './instance.js'
import { trackReaders } from './readers.js'

interface Utilities extends AnyData {
  data: unknown
  isPending: boolean
  error: unknown
  /** Only a list has it. */
  haveLoaded?: boolean
  stop(): void
}

/** How one kind of relation reads and fetches. `Selector` is what picks the related data. */
export interface Relation<Selector> {
  type: Association['type']
  Model: unknown
  /** What comes before the name in the name of the utilities. */
  prefix?: string
  handleSetInstance?(this: unknown, related: never, instance: never): void
  select(instance: never): Selector
  /** The related data, straight from the store. */
  read(source: Bound, selector: Selector): unknown
  /** Whether reading has to ask the server. */
  needsServer(source: Bound, selector: Selector, found: unknown): boolean
  createUtilities(source: () => Bound, selector: () => Selector, settings: RequestSettings): object
}

function sourceOf(instance: unknown, Model: unknown): Bound {
  return bind(
    Model,
    (path) => engineOfInstance(instance)?.resolvePath?.(path) ?? useApiFinder()().service(path),
  )
}

/** Calls `stop` when the record leaves its store, or the form of a clone closes. Returns the function that does so now. */
function whenItLeaves(instance: AnyData, stop: () => void): () => void {
  const records = engineOfInstance(instance)?.local.records
  const follower: Follower = { isWeak: true, follow: (changed) => changed.isStored || end() }
  function end() {
    records?.unfollow(entryBehind(instance)!.storeKey, follower)
    stop()
  }
  records?.follow(entryBehind(instance)!.storeKey, follower)
  draftOf(instance)?.onRelease.push(end)
  return end
}

/** The members of the utilities, which start again if the app uses them after they have ended. */
function forwardTo(current: () => Utilities, onSteer: () => void): Utilities {
  const forwarded = {}
  const utilities = toRaw(current())
  for (const name of Object.keys(utilities)) {
    function steer() {
      const steered = current()
      onSteer()
      return steered
    }
    const call = (...args: unknown[]) => (steer()[name] as CallableFunction)(...args)
    const isMethod = typeof utilities[name] === 'function'
    Object.defineProperty(forwarded, name, {
      enumerable: true,
      get: () => (isMethod ? call : current()[name]),
      set: (value) => (steer()[name] = value),
    })
  }
  return shallowReactive(forwarded) as Utilities
}

/** The reactive side of a relation, which is made when it is first read. `onIdle` hears when it holds nothing of worth. */
function createReader<Selector>(
  instance: AnyData,
  name: string,
  relation: Relation<Selector>,
  onIdle: () => void,
) {
  const source = () => sourceOf(instance, relation.Model)
  const selector = () => relation.select(instance as never)
  const found = computed(() => relation.read(source(), selector()))
  const utilities = shallowRef<Utilities>()
  let readers: ReturnType<typeof trackReaders> | undefined
  let forwarded: Utilities | undefined
  let end = noop
  /** The app has called one of the utilities, so they hold a page number or a condition that must not be lost. */
  let isSteered = false

  function release(): boolean {
    if (!utilities.value || isSteered) return true
    if (utilities.value.isPending) return false
    // Starting again would repeat a request that has failed.
    if (utilities.value.error) return true
    end()
    onIdle()
    return true
  }

  function start(): Utilities {
    end = whenItLeaves(instance, () => {
      utilities.value?.stop()
      utilities.value = undefined
      isSteered = false
    })
    const settings = { isDetached: true, queryWhen: readers?.isRead }
    return (utilities.value = reactive(relation.createUtilities(source, selector, settings)) as Utilities)
  }

  function useUtilities(): Utilities {
    if (!readers && !source()[ENGINE].options.ssr) readers = trackReaders(release)
    readers?.noteRead()
    if (!utilities.value) untracked(start)
    return utilities.value!
  }

  function handOutUtilities(): Utilities {
    useUtilities()
    return (forwarded ??= forwardTo(useUtilities, () => (isSteered = true)))
  }

  function shouldFetch() {
    const origin = entryBehind(instance)
    // Nothing would ever end the fetching of a record that has left its store, or of a closed form.
    const hasLeft = (origin?.key && !origin.isStored) || draftOf(instance)?.isReleased
    return (
      !hasLeft && !source()[ENGINE].options.ssr && relation.needsServer(source(), selector(), found.value)
    )
  }

  function read() {
    const live = utilities.value || shouldFetch() ? useUtilities() : undefined
    // Until a list has its answer, the store's matches show, as they do in a server render.
    return live && live.haveLoaded !== false ? live.data : found.value
  }

  /** The stored record of a clone that selects the same data, so that the two share one request. */
  function twin(): AnyData | undefined {
    const record = draftOf(instance)?.origin.record
    const isTwin = record && hasOwn(record, name) && equal(relation.select(record as never), selector())
    return isTwin ? record : undefined
  }

  return { read, handOutUtilities, twin }
}

/** Moves rows to their own store, and lets the app link each to the instance. */
function storeRelated<Selector>(instance: AnyData, rows: unknown, relation: Relation<Selector>) {
  for (const row of toArray(rows).filter(isObject)) {
    const related = sourceOf(instance, relation.Model)[ENGINE].host.addToStore(row)
    if (!relation.handleSetInstance) continue
    const entry = entryOf(related)!
    const edits = unsavedOf(entry)
    relation.handleSetInstance.call(instance, related as never, instance as never)
    // A link to a row that the server embedded counts as confirmed, not as an unsaved edit.
    if (currentAsOf()) confirm(entry, copy(pick(unsavedOf(entry), (field) => !hasOwn(edits, field))))
  }
}

/** Defines `name` and `_name` on an instance, and moves what was embedded under `name` to its own store. */
export function defineRelation<Selector>(
  instance: AnyData,
  name: string,
  relation: Relation<Selector>,
): void {
  const embedded = own(instance, name)
  let reader: ReturnType<typeof createReader> | undefined

  /** A Model may define the relation on a plain copy, whose members then move to the real instance. */
  const resolve = (receiver: unknown) => entryOf(instance)?.record ?? entryOf(receiver)?.record ?? instance
  const readerFor = (receiver: unknown) =>
    (reader ??= createReader(resolve(receiver), name, relation, () => (reader = undefined)))
  const utilitiesName = (relation.prefix ?? '_') + name

  // The embedded field leaves the confirmed record too, or its removal would be saved as an edit.
  const entry = entryOf(instance)
  if (entry?.isStored && Object.keys(entry.data).includes(name)) confirm(entry, { [name]: undefined })

  Object.defineProperties(instance, {
    [name]: {
      get() {
        const { read, twin } = readerFor(this)
        const record = twin()
        return record ? record[name] : read()
      },
      set(rows) {
        storeRelated(resolve(this), rows, relation)
      },
      enumerable: false,
      configurable: true,
    },
    [utilitiesName]: {
      get() {
        const { handOutUtilities, twin } = readerFor(this)
        return twin()?.[utilitiesName] ?? handOutUtilities()
      },
      enumerable: false,
      configurable: true,
    },
  })

  const associations = engineOfInstance(instance)?.associations
  if (associations && !hasOwn(toRaw(associations), name)) {
    associations[name] = markRaw(defineValues({ name, type: relation.type }, { Model: relation.Model }))
  }
  storeRelated(instance, embedded, relation)
}
