/** Reads a form's options, which may be refs or getters, and fills the gaps from the `forms` option. */
import { toValue, unref } from 'vue'
import { requireEngine } from '../src/models/instance.js'
import type { StoreOptions } from '../src/stores/options.js'
import type { FormSettings } from './form-types.js'

/** One setting of the form on a record, given the form's own option of that name. */
export function readSetting<Name extends keyof FormSettings>(
  option: unknown,
  record: unknown,
  name: Name,
): FormSettings[Name] {
  const mayBeFunction = name === 'schema' || name === 'cleared'
  const given = mayBeFunction ? unref(option) : toValue(option)
  const defaults: FormSettings | undefined = record ? defaultsOf(record) : undefined
  // A form's own list must not bring back a field, such as a password, that the app never stores.
  if (name === 'keepExcept') return [defaults?.keepExcept ?? [], given ?? []].flat() as FormSettings[Name]
  return (given === undefined ? defaults?.[name] : given) as FormSettings[Name]
}

const defaultsOf = (record: unknown) => (requireEngine(record).options as StoreOptions).forms
