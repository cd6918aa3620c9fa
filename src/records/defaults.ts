/**
 * Tells a Model's defaults from the data that a new instance was given. If the store has that record already,
 * the data is merged into it and the defaults are not. All of this ends once the instance is stored.
 */
import { hasOwn, isObject, pick } from '../support/objects.js'
import type { AnyData } from '../support/types.js'

export interface NewInstance {
  readonly data: AnyData
  /** The fields that only its Model's defaults have filled. */
  defaulted?: Set<string>
  /** If a class made it: the fields that the class is about to set. */
  classFields?: Set<string>
}

export function noteDefault(instance: NewInstance, field: string): void {
  instance.defaulted ??= new Set()
  instance.defaulted.add(field)
}

/**
 * Call before a top-level field is set, and skip the assignment if it returns `false`. A class sets its
 * fields after `super(data)` has returned, so `title = ''` or a bare `title` would wipe the given title.
 */
export function admitAssignment(instance: NewInstance, field: string, member: PropertyDescriptor): boolean {
  if (!takeClassField(instance, field, member)) {
    instance.defaulted?.delete(field)
    return true
  }
  if (hasOwn(instance.data, field) || member.value === undefined) return false
  noteDefault(instance, field)
  return true
}

/** Whether this is the class setting one of its fields: an expected one, or one that is defined over the data. */
function takeClassField({ classFields, data }: NewInstance, field: string, member: PropertyDescriptor) {
  if (!classFields || !('value' in member)) return false
  return classFields.delete(field) || (!!member.enumerable && hasOwn(data, field))
}

/** A nested edit does not say which field it is in, so none that could hold it counts as a default. */
export function forgetNestedDefaults({ defaulted, data }: NewInstance): void {
  if (!defaulted) return
  for (const field of defaulted) if (isObject(data[field])) defaulted.delete(field)
}

export const withoutDefaults = ({ data, defaulted }: NewInstance): AnyData =>
  pick(data, (field) => !defaulted?.has(field))
