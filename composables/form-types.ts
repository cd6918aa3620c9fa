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

/** What is one value, and has no paths inside it. An embedded record is edited in a form of its own. */
type Leaf = Date | Blob | ((...args: never[]) => unknown) | { clone(...args: never[]): unknown }

type PathsBelow<Value, Depth extends unknown[]> = unknown extends Value
  ? string
  : Value extends Leaf
    ? never
    : Value extends readonly (infer Item)[]
      ? PathsAt<`${number}`, Item, Depth>
      : Value extends object
        ? PathsIn<Value, Depth>
        : never

/** Past five levels any path goes, which keeps recursive types finite. */
type PathsAt<Key extends string, Value, Depth extends unknown[]> =
  Key | `${Key}.${Depth['length'] extends 4 ? string : PathsBelow<Value, [...Depth, unknown]>}`

type PathsIn<Data, Depth extends unknown[]> = {
  [Key in keyof Data & string]: PathsAt<Key, Data[Key], Depth>
}[keyof Data & string]

/** A field of a record, or a dotted path into one, such as `lines.0.name`. */
export type FormPath<T> = unknown extends T ? string : PathsIn<DataOf<T>, []>

/** What `field(path)` gives, to bind to an input beside `v-model`. */
export interface FieldAttributes {
  /** The path. */
  name: string
  /** `true` while the field has a message. */
  'aria-invalid': true | undefined
  /** The id of its message, while it has one. */
  'aria-describedby': string | undefined
  /** Marks the field as touched. */
  onBlur(): void
}

/** What `message(path)` gives, to bind to the element that shows the field's error. */
export interface MessageAttributes {
  /** What the input's `aria-describedby` names. */
  id: string
  /** Has a screen reader announce it. */
  role: 'alert'
}

/** A form. */
export interface UseFormReturn<T> {
  /** The form's own copy of the record, for inputs to bind to. `null` while there is no item. */
  clone: ComputedRef<T | null>
  /** Saves what has changed, and resolves to the stored record. It rejects on failure. */
  save(params?: Params | Event): Promise<T>
  /** `save` for templates: it prevents the event's default, never rejects, and focuses a refused field. */
  submit(event?: Event): Promise<T | undefined>
  /** Shows the changes in the store without saving them. */
  commit(): T | undefined
  /** Drops the changes, the errors, the touched marks and the conflicts. */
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
  /** A text to show for `error`, or `null`. If fields were wrong, it is the first message that is left in `errors`. */
  errorMessage: ComputedRef<string | null>
  /** What the schema says of each field, and what the server said of those that have not changed since. */
  errors: ComputedRef<FieldErrors<T>>
  /** `true` for each path whose input the user has left. */
  touched: ComputedRef<{ [Path in FormPath<T>]?: boolean }>
  /** The attributes for the input of a path: `v-bind="field('title')"`. */
  field(path: FormPath<T>): FieldAttributes
  /** The attributes for the element that shows the error of a path. */
  message(path: FormPath<T>): MessageAttributes
  /** A `:key` for an object in one of the clone's arrays, which stays as the item moves. */
  keyOf(item: unknown): string
  /** Runs the schema and shows its messages, without saving. Resolves to whether it passes. */
  validate(): Promise<boolean>
  /** The paths that the user and someone else have both changed. */
  conflicts: ComputedRef<Record<string, Conflict>>
  /** Ends a conflict by keeping the user's value or taking the other. */
  resolve(path: string, side: 'mine' | 'theirs'): void
}
