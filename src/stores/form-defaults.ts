import type { Params } from '../connection/params.js'

/** The settings that suit every form, and so may be given once, as the `forms` option. */
export interface FormDefaults {
  /** Show a save in the store at once, and take it back if it fails. Default `true`. */
  eager?: boolean
  /** The params of its requests. */
  params?: Params
  /** Save this many milliseconds after the last edit, and save what is left on unmount. `null` turns it off. */
  autosave?: number | null
  /** When the schema first speaks of a field: on a submit (the default), when it is left, or as it changes. */
  validateOn?: 'submit' | 'blur' | 'input'
  /** Send the schema's output for the changed fields. The inputs keep what was typed. */
  parse?: boolean
  /** How a cleared field is sent: as `null` (the default), not at all, or as what a function gives for its path. */
  cleared?: 'null' | 'omit' | ((path: string) => unknown)
  /** Store the input, so that it is back after a reload. */
  keep?: boolean
  /** The fields that `keep` never stores. */
  keepExcept?: string[]
  /** Ask before the tab closes while there is input, or a save that the server has not confirmed. */
  guard?: boolean
}
