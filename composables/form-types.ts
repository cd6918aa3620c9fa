import type { ComputedRef, MaybeRef, MaybeRefOrGetter } from 'vue'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import type { Conflict } from '../src/drafts/conflict-rules.js'
import type { FormDefaults } from '../src/stores/form-defaults.js'
import type { DataOf } from '../src/stores/store-types.js'
import type { StandardSchema } from './field-errors.js'

/** How a form saves. */
export interface FormSettings extends Omit<FormDefaults, 'keep'> {
  /** The fields to compare, an object to merge and compare, or `false` to send every field. */
  diff?: Params['diff']
  /** The fields to send even if unchanged, or an object to merge and send. */
  with?: Params['with']
  /** Checks the values before each save. Any Standard Schema, such as Zod's or Valibot's. */
  schema?: StandardSchema
  /** Store the input, so that it is back after a reload. A new record's form needs a name to store it under. */
  keep?: boolean | string
}

/** Each setting may be a ref or a getter. Those that can be functions themselves may not be getters. */
export type ReactiveSettings = {
  [Name in keyof FormSettings]: Name extends 'schema' | 'cleared'
    ? MaybeRef<FormSettings[Name]>
    : MaybeRefOrGetter<FormSettings[Name]>
}

/** The options of `useForm`. */
export interface UseFormOptions<T> extends ReactiveSettings {
  /** Called after each save, with the stored record. */
  onSaved?(record: T): void
  /** Called after the save that created the record. */
  onSavedNew?(record: T): void
  /** Called after `reset`. */
  onReset?(): void
  /** Called after `remove`, with the removed record. */
  onRemoved?(record: T): void
  /** Called with all the conflicts whenever there is a new one. */
  onConflict?(conflicts: Record<string, Conflict>): void
  /** Called when a save or a remove fails. */
  onError?(error: RequestError): void
}

/** A message for each field that has one. A nested field goes by its dotted path. */
export type FieldErrors<T> = { [Field in keyof DataOf<T> & string as Field | `${Field}.${string}`]?: string }

/** A form. */
export interface UseFormReturn<T> {
  /** The form's own copy of the record, for inputs to bind to. `null` while there is no item. */
  clone: ComputedRef<T | null>
  /** Saves what has changed, and resolves to the stored record. It rejects on failure. */
  save(params?: Params | Event): Promise<T>
  /** `save` for templates: it prevents the event's default, and never rejects. */
  submit(event?: Event): Promise<T | undefined>
  /** Shows the changes in the store without saving them. */
  commit(): T | undefined
  /** Drops the changes, the errors and the conflicts. */
  reset(): void
  /** Removes the record. It rejects on failure. */
  remove(params?: Params | Event): Promise<T>
  /** Whether the clone differs from what was last loaded or saved. */
  isDirty: ComputedRef<boolean>
  /** The fields that differ, with their new values. */
  changes: ComputedRef<DataOf<T>>
  /** Whether the record has no id yet. */
  isNew: ComputedRef<boolean>
  /** Whether a save or a remove of this form is out. */
  isPending: ComputedRef<boolean>
  /** Whether the server has removed the record. The input stays. */
  isRemoved: ComputedRef<boolean>
  /** Why the latest save or remove failed, or `null`. */
  error: ComputedRef<RequestError | null>
  /** What the schema or the server said of each field. A message goes when its field changes. */
  errors: ComputedRef<FieldErrors<T>>
  /** The paths that the user and someone else have both changed. */
  conflicts: ComputedRef<Record<string, Conflict>>
  /** Ends a conflict by keeping the user's value or taking the other. */
  resolve(path: string, side: 'mine' | 'theirs'): void
}
