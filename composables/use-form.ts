import { computed, toValue, watch, type MaybeRefOrGetter } from 'vue'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { requireEngine } from '../src/models/instance.js'
import { copy } from '../src/support/copy.js'
import { contain, fail, noop } from '../src/support/diagnostics.js'
import { equal } from '../src/support/equal.js'
import { isEquivalent } from '../src/support/equivalence.js'
import { useSight } from '../src/support/keep-alive.js'
import { isEmpty, own, pick, valueAt } from '../src/support/objects.js'
import { isEvent, unlessEvent, unwrap } from '../src/support/reactivity.js'
import type { AnyData } from '../src/support/types.js'
import { useAutosave } from './autosave.js'
import { followItem } from './follow-item.js'
import type { SessionListeners } from './form-session.js'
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
  const settings = () => toValue(options)
  /** One setting, from the form's options or else from the `forms` option of its record's store. */
  const setting = <Name extends keyof FormSettings>(name: Name) => readSetting(settings(), clone.value, name)
  const sight = useSight()

  const listeners: SessionListeners = {
    onSaved(record, wasNew) {
      contain(() => settings().onSaved?.(record as T))
      if (wasNew) contain(() => settings().onSavedNew?.(record as T))
    },
    onRemoved: (record) => contain(() => settings().onRemoved?.(record as T)),
    onError: (error) => contain(() => settings().onError?.(error as RequestError)),
  }
  const { session, isRemoved } = followItem(() => toValue(item), {
    listeners,
    sight,
    setting: (record, name) => readSetting(settings(), record, name),
    prepareLastSave: (left): (() => void) => autosave.prepareLeave(left),
  })
  const requireSession = () => session.value ?? fail('This form has no item. Wait until it has loaded.')

  const clone = computed(() => session.value?.clone ?? null)
  const changes = computed<AnyData>(() => copy(session.value?.editing.changes() ?? {}))
  const isDirty = computed(() => !isEmpty(changes.value))
  const isNew = computed(() => !!session.value?.editing.track().isNew())
  const isPending = computed(() => !!session.value?.requestCount.value)
  const conflicts = computed(() => session.value?.editing.conflicts() ?? {})
  const error = computed(() => session.value?.failure.value?.error ?? null)
  const errors = computed(() => {
    const { messages = {}, values } = session.value?.failure.value ?? {}
    const isUnchanged = (path: string[]) => equal(valueAt(values, path), valueAt(clone.value, path))
    return pick(messages, (name) => isUnchanged(name.split('.')))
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
    return { params: paramsFor(given, fromOptions), schema: setting('schema') }
  }

  async function save(given?: unknown) {
    autosave.stop()
    const { params, schema } = saveSettings(given)
    return requireSession().save(params, schema)
  }

  function submit(event?: unknown) {
    if (isEvent(event)) event.preventDefault()
    return save().catch(noop)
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
    settings().onReset?.()
  }

  const resolve = (path: string, side: 'mine' | 'theirs') => session.value?.editing.resolve(path, side)

  const autosave = useAutosave({
    sight,
    session: () => session.value,
    delay: () => setting('autosave'),
    prepareSave() {
      const { params, schema } = saveSettings()
      return (saved) => saved.save(params, schema)
    },
  })

  watch(conflicts, (now, before) => {
    const isNews = (path: string) =>
      !own(before, path) || !isEquivalent(now[path].theirs, before[path].theirs)
    if (Object.keys(now).some(isNews)) settings().onConflict?.(now)
  })

  const state = { clone, changes, isDirty, isNew, isRemoved, isPending, conflicts, error, errors }
  return { ...state, save, submit, remove, commit, reset, resolve } as UseFormReturn<T>
}
