import { shallowRef, watch, type Ref } from 'vue'
import { isClone, keepCloneLive } from '../src/engine/editing.js'
import { engineOfInstance } from '../src/models/instance.js'
import type { InstanceMembers } from '../src/models/instance-types.js'

/** How a prop is cloned. */
export interface UseCloneOptions {
  /** Take the record's clone as it is, if it has one, instead of resetting it. */
  useExisting?: boolean
  /** Let changes to the record flow into the fields of the clone that have not been edited. */
  deep?: boolean
}

/** The clone of a prop, or `null` where the prop is no instance. */
export type CloneRef<Prop> = Readonly<
  Ref<Prop extends Pick<InstanceMembers, '__isStoreInstance'> ? Prop : null>
>

/**
 * A ref to the clone of a prop. It follows the prop.
 *
 * @example
 * const task = useClone(props, 'task')
 */
export function useClone<Props extends object, Key extends keyof Props>(
  props: Props,
  key: Key,
  { useExisting, deep }: UseCloneOptions = {},
): CloneRef<Props[Key]> {
  const clone = shallowRef<unknown>(null)

  watch(
    () => props[key],
    (item, _, onCleanup) => {
      // A clone that is passed down is the parent's input, which a reset would drop.
      const options = { useExisting: useExisting || isClone(item) }
      clone.value = engineOfInstance(item)?.host.clone(item, undefined, options) ?? null
      const stopFollowing = deep && keepCloneLive(clone.value)
      if (stopFollowing) onCleanup(stopFollowing)
    },
    { immediate: true },
  )
  return clone as never
}

/**
 * A ref to the clone of each prop. They follow the props.
 *
 * @example
 * const { task, owner } = useClones(props)
 */
export function useClones<Props extends object>(
  props: Props,
  options?: UseCloneOptions,
): { [Key in keyof Props]-?: CloneRef<Props[Key]> } {
  return Object.fromEntries(
    Object.keys(props).map((key) => [key, useClone(props, key as keyof Props, options)]),
  ) as never
}
