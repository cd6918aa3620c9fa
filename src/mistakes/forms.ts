/** Mistakes in what a form is given. */
import { getCurrentInstance, toValue, unref, watchPostEffect } from 'vue'
import { isObject, mapValues } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isRendering } from '../support/vue-internals.js'
import { advise } from './advise.js'
import { FORM_OPTIONS } from './form-options.js'
import { checkOptions } from './options.js'

const MISPLACED = {
  onSubmit: 'Write "onSaved".',
  onSuccess: 'Write "onSaved".',
  validationSchema: 'Write "schema".',
  rules: 'Pass a Standard Schema as "schema".',
}

const madeInRender = new WeakSet<object>()

export function noteNewRecord(record: object): void {
  if (isRendering()) madeInRender.add(record)
}

function checkSettings(owner: object, options: unknown) {
  const isFunctionAllowed = (name: string) => /^(schema|cleared|on[A-Z].*)$/.test(name)
  const values = mapValues(toValue(options) as AnyData, (value, name) =>
    isFunctionAllowed(name) || !(name in FORM_OPTIONS) ? unref(value) : toValue(value),
  )
  checkOptions(owner, values, { subject: 'A form', rules: FORM_OPTIONS, misplaced: MISPLACED })
}

export function checkForm(item: unknown, options: unknown): void {
  const owner = getCurrentInstance()?.appContext ?? {}
  if (item == null) {
    advise(
      owner,
      `useForm was given ${item}, and cannot see the record arrive. Pass a getter: useForm(() => task.data).`,
    )
  }
  watchPostEffect(() => {
    try {
      const record = toValue(item)
      if (isObject(record) && madeInRender.has(record)) {
        advise(
          owner,
          "A form's item is made by new() in a template, so each render replaces it and drops the input. " +
            'Make it once in the script, or give <FeathersFormWrapper> a service and no item.',
        )
      }
      checkSettings(owner, options)
    } catch {
      // A getter may need a record that has not loaded. The form reads it only once it has.
    }
  })
}
