import { computed, toValue, watch, type MaybeRefOrGetter } from 'vue'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { checkForm } from '../src/mistakes/forms.js'
import { requireEngine } from '../src/models/instance.js'
import { copy } from '../src/support/copy.js'
import { contain, fail } from '../src/support/diagnostics.js'
import { isEquivalent } from '../src/support/equivalence.js'
import { useSight } from '../src/support/keep-alive.js'
import { isEmpty, own, pick } from '../src/support/objects.js'
import { isEvent, unlessEvent, unwrap } from '../src/support/reactivity.js'
import type { AnyData } from '../src/support/types.js'
import { useAutosave } from './autosave.js'
import { useFields } from './fields/use-fields.js'
import { followItem } from './follow-item.js'
import { valuesIn, type Session, type SessionListeners } from './form-session.js'
import { readSetting } from './form-settings.js'
import type { FormSettings, UseFormOptions, UseFormReturn } from './form-types.js'

/**
 * Edits a record in an isolated clone. Remote changes flow into the fields that the user has left alone, and
 * whatever fails, the input stays.
 *
 * @example
 * const { clone, submit, isDirty, errors } = useForm(() => props.task, { schema })
 */
export function useForm<T extends object>(
  item: MaybeRefOrGetter<T | null | undefined>,
  options: MaybeRefOrGetter<UseFormOptions<T>> = {},
): UseFormReturn<T> {
  if (process.env.NODE_ENV !== 'production') checkForm(item, options)
  return createForm(item, (name) => toValue(options)[name])
}

/** Gives one option and reads no other, so that an effect follows only what it uses. */
export type OptionReader<T> = <Name extends keyof UseFormOptions<T>>(name: Name) => UseFormOptions<T>[Name]

/** `savesEachEdit` tells that its caller does so, by other means than `autosave`. */
export function createForm<T extends object>(
  item: MaybeRefOrGetter<T | null | undefined>,
  option: OptionReader<T>,
  { savesEachEdit = false } = {},
): UseFormReturn<T> {
  /** One setting, from the form's options or else from the `forms` option of its record's store. */
  const setting = <Name extends keyof FormSettings>(name: Name) =>
    readSetting(option(name), clone.value, name)
  const sight = useSight()

  const listeners: SessionListeners = {
    onSaved(record, wasNew) {
      contain(() => option('onSaved')?.(record as T))
      if (wasNew) contain(() => option('onSavedNew')?.(record as T))
    },
    onRemoved: (record) => contain(() => option('onRemoved')?.(record as T)),
    onError: (error) => contain(() => option('onError')?.(error as RequestError)),
    savesItself: (record) => savesEachEdit || readSetting(option('autosave'), record, 'autosave') != null,
  }
  const { session, isRemoved } = followItem(() => toValue(item), {
    listeners,
    sight,
    setting: (record, name) => readSetting(option(name), record, name),
    prepareLastSave: (left): (() => void) => autosave.prepareLeave(left),
  })
  const requireSession = () => session.value ?? fail('This form has no item. Wait until it has loaded.')

  const clone = computed(() => session.value?.clone ?? null)
  const changes = computed<AnyData>(() => copy(session.value?.editing.changes() ?? {}))
  const isDirty = computed(() => !!session.value?.editing.isDirty())
  const isNew = computed(() => !!session.value?.editing.track().isNew())
  const isPending = computed(() => !!session.value?.requestCount.value)
  const conflicts = computed(() => session.value?.editing.conflicts() ?? {})
  const error = computed(() => session.value?.failure.value?.error ?? null)
  const fields = useFields(session, () => ({
    validateOn: setting('validateOn'),
    check() {
      const { params, checks } = saveSettings()
      return [checks, valuesIn(params)]
    },
  }))

  const errorMessage = computed(() => {
    const failure = session.value?.failure.value
    if (!failure) return null
    if (isEmpty(failure.messages))
      return (failure.error as Partial<Error> | null)?.message || 'That did not work.'
    return Object.values(fields.errors.value)[0] ?? null
  })

  /** The params of a call beat the form's own options, which beat its `params`. */
  const paramsFor = (given: unknown, fromOptions: AnyData): Params => ({
    ...unwrap<Params>(setting('params')),
    ...pick(fromOptions, (_, value) => value !== undefined),
    ...unwrap<Params>(unlessEvent(given)),
  })

  function saveSettings(given?: unknown) {
    const fromOptions = {
      eager: setting('eager'),
      diff: unwrap(setting('diff')),
      with: unwrap(setting('with')),
    }
    const checks = { schema: setting('schema'), parse: setting('parse'), cleared: setting('cleared') }
    return { params: paramsFor(given, fromOptions), checks }
  }

  async function save(given?: unknown) {
    autosave.stop()
    const { params, checks } = saveSettings(given)
    return requireSession().save(params, checks)
  }

  function submit(event?: unknown) {
    if (isEvent(event)) event.preventDefault()
    return save().catch(fields.focusFirstInvalid)
  }

  async function validate() {
    const { params, checks } = saveSettings()
    const current = requireSession()
    return !checks.schema || !(await current.checks().run(checks, valuesIn(params)).outcome).issues
  }

  async function remove(params?: unknown) {
    // An eager remove would take the form, and its error, off the page. It has to be asked for.
    return requireSession().remove(paramsFor(params, { eager: false }))
  }

  function commit() {
    return clone.value ? requireEngine(clone.value).host.commit(clone.value) : undefined
  }

  function reset() {
    if (!session.value) return
    autosave.stop()
    session.value.editing.reset()
    session.value.failure.value = undefined
    fields.resetFields()
    option('onReset')?.()
  }

  function resolve(path: string, side: 'mine' | 'theirs') {
    session.value?.editing.resolve(path, side)
    autosave.noteResolved()
  }

  function prepareSave() {
    const { params, checks } = saveSettings()
    return (saved: Session) => saved.save(params, checks, saved.heldFields())
  }
  const delay = () => setting('autosave')
  const autosave = useAutosave({ sight, session: () => session.value, delay, prepareSave })

  watch(conflicts, (now, before) => {
    const isNews = (path: string) =>
      !own(before, path) || !isEquivalent(now[path].theirs, before[path].theirs)
    if (Object.keys(now).some(isNews)) option('onConflict')?.(now)
  })

  const { errors, touched, field, message, keyOf } = fields
  return {
    clone,
    changes,
    isDirty,
    isNew,
    isRemoved,
    isPending,
    conflicts,
    error,
    errorMessage,
    errors,
    touched,
    field,
    message,
    keyOf,
    save,
    submit,
    validate,
    remove,
    commit,
    reset,
    resolve,
  } as UseFormReturn<T>
}
