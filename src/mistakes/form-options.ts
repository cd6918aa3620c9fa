import { anything, callback, either, flag, list, number, oneOf, text, type Rule } from './options.js'

const schema: Rule = {
  accepts: (value) => typeof Object(value)['~standard']?.validate === 'function',
  expected: 'a Standard Schema, such as z.object({ … }) from Zod or v.object({ … }) from Valibot',
}

/** The settings that the `forms` option of a store takes. */
export const FORM_DEFAULTS = {
  eager: flag,
  params: anything,
  autosave: { ...number, expected: 'the milliseconds to wait after an edit, such as 500' },
  validateOn: oneOf('submit', 'blur', 'input'),
  parse: flag,
  cleared: either(oneOf('null', 'omit'), callback),
  keep: flag,
  keepExcept: list,
  guard: flag,
}

export const FORM_OPTIONS = {
  ...FORM_DEFAULTS,
  keep: either(flag, text),
  diff: anything,
  with: anything,
  schema,
  onSaved: callback,
  onSavedNew: callback,
  onReset: callback,
  onRemoved: callback,
  onConflict: callback,
  onError: callback,
}
