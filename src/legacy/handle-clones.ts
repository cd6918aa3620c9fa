/** The `clones` and `saveHandlers` of feathers-pinia 0.x, over the root's `useClones` and a clone's `save`. */
import { shallowReactive, watch } from 'vue'
import {
  useClones as useCloneRefs,
  type CloneRef,
  type UseCloneOptions,
} from '../../composables/use-clones.js'
import type { Params } from '../connection/params.js'
import { draftOf } from '../drafts/draft.js'
import type { InstanceMembers } from '../models/instance-types.js'
import { requireEngine, saveInstance } from '../models/instance.js'
import { unsavedOf } from '../records/layers.js'
import { copy } from '../support/copy.js'
import { fail } from '../support/diagnostics.js'
import { pick, setField, toArray } from '../support/objects.js'
import { unlessEvent } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { Untyped } from '../support/untyped-types.js'
import { isStruct } from '../support/value-kinds.js'

/** How the props are cloned. */
export interface HandleClonesOptions extends UseCloneOptions {
  /** With any entry, the same as `deep`. */
  watchProps?: unknown[]
  /** Has no effect. */
  debug?: boolean
}

/** What `saveWith` is given. */
export interface SaveWithContext<T> {
  /** The stored record. */
  item: T
  /** Its clone. */
  clone: T
  /** The value of the one field that is being saved, or else the values of all of them. */
  data: Untyped
  /** Copies some fields of an object. */
  pick(object: object, ...fields: (string | string[])[]): Record<string, Untyped>
}

/** The options of a save handler. Other keys are the params of the request. */
export interface SaveHandlerOptions<T> extends Params {
  /** Show the changes in the store at once. Default `true`. */
  commit?: boolean
  /** Send the changes. Default `true`. */
  save?: boolean
  /** Gives more values to send with the changes. */
  saveWith?(context: SaveWithContext<T>): object | void
}

/** Saves what has changed: among all fields, one, a list of them, or some values, which it first assigns. */
export type SaveHandler<T> = (
  fields?: string | string[] | Partial<T> | Event,
  options?: SaveHandlerOptions<T>,
) => Promise<{ areEqual: boolean; wasDataSaved: boolean; item: T }>

type InstanceProps<Props> = {
  [
    K in keyof Props as NonNullable<Props[K]> extends Pick<InstanceMembers, '__isStoreInstance'> ? K : never
  ]: Props[K]
}

/** What `handleClones` gives. */
export interface HandleClonesReturn<Props> {
  /** The clone of each prop that holds an instance. */
  clones: InstanceProps<Props>
  /** For the prop `task`, the function `save_task`. */
  saveHandlers: {
    [K in keyof InstanceProps<Props> & string as `save_${K}`]: SaveHandler<
      NonNullable<InstanceProps<Props>[K]>
    >
  }
}

const pickFields = (object: object, ...fields: (string | string[])[]) =>
  pick(object as AnyData, (field) => fields.flat().includes(field))

/** The fields that a handler's first argument names. A dotted path stands for the field that it leads into. */
function fieldsNamedBy(given: unknown, clone: AnyData): string[] | undefined {
  if (isStruct(given)) return Object.keys(given)
  if (given == null) return undefined
  return (toArray(given) as string[]).map((path) => (path in clone ? path : path.split('.')[0]))
}

async function saveClone(clone: AnyData, given: unknown, options: SaveHandlerOptions<AnyData> = {}) {
  const { commit = true, save = true, saveWith, ...params } = options
  const draft = draftOf(clone)!
  const item = draft.origin.record
  if (isStruct(given)) for (const field in given) setField(clone, field, copy(given[field]))

  const fields = fieldsNamedBy(given, clone)
  const isNamed = (field: string) => fields?.includes(field) ?? true
  const edited = Object.keys({ ...unsavedOf(draft.origin), ...draft.unsent() })
  const areEqual = !draft.origin.isTemp && !edited.some(isNamed)

  if (!save || !requireEngine(clone).remote) {
    if (commit) draft.commit(pick(draft.changes, isNamed))
    return { areEqual, wasDataSaved: false, item }
  }
  if (areEqual && (fields || params.diff !== false)) return { areEqual, wasDataSaved: false, item }

  const data = typeof given === 'string' ? clone[fields![0]] : pick(clone, isNamed)
  const extras = saveWith?.({ item, clone, data, pick: pickFields })
  await saveInstance(clone, { eager: commit, with: extras, ...params, diff: fields ?? params.diff })
  return { areEqual, wasDataSaved: true, item }
}

function useClonesAndHandlers(props: AnyData, { watchProps, ...options }: HandleClonesOptions = {}) {
  const refs = useCloneRefs(props, { deep: !!watchProps?.length, ...options })
  const clones = shallowReactive<Record<string, AnyData>>({})
  const saveHandlers = shallowReactive<AnyData>({})

  for (const [name, cloneRef] of Object.entries(refs)) {
    async function handler(fields: unknown, handlerOptions?: SaveHandlerOptions<AnyData>) {
      const clone =
        clones[name] ?? fail(`save_${name} has nothing to save. Wait until "${name}" holds a record.`)
      return saveClone(clone, unlessEvent(fields), handlerOptions)
    }
    function follow(clone: AnyData | null) {
      if (clone) clones[name] = clone
      else delete clones[name]
      // A prop that is still loading gets its handler now, since handlers are destructured once.
      if (clone || props[name] == null) saveHandlers[`save_${name}`] = handler
    }
    watch(cloneRef, follow, { immediate: true, flush: 'sync' })
  }
  return { refs, clones, saveHandlers }
}

/**
 * A clone of each prop that holds an instance, and a function that saves it.
 *
 * @example
 * const { clones, saveHandlers } = handleClones(props)
 * await saveHandlers.save_task('title')
 */
export function handleClones<Props extends object>(
  props: Props,
  options?: HandleClonesOptions,
): HandleClonesReturn<Props> {
  const { clones, saveHandlers } = useClonesAndHandlers(props as AnyData, options)
  return { clones, saveHandlers } as HandleClonesReturn<Props>
}

type UseClonesReturn<Props> = Omit<HandleClonesReturn<Props>, keyof Props> & {
  [Key in keyof Props]-?: CloneRef<Props[Key]>
}

/** A ref to the clone of each prop, as in feathers-pinia 2, beside the `clones` and `saveHandlers` of 0.x. */
export function useClones<Props extends object>(
  props: Props,
  options?: HandleClonesOptions,
): UseClonesReturn<Props> {
  const { refs, clones, saveHandlers } = useClonesAndHandlers(props as AnyData, options)
  const all: object = { clones, saveHandlers, ...refs }
  return all as UseClonesReturn<Props>
}
