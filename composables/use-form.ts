import { computed, shallowRef, toValue, unref, watch, type MaybeRefOrGetter } from 'vue'
import type { RequestError } from '../src/live/requests.js'
import { requireEngine } from '../src/models/instance.js'
import { EXPIRED, HIDDEN, REMOVED } from '../src/records/entry.js'
import { contain, fail, noop } from '../src/support/diagnostics.js'
import { isEvent, onDispose, unlessEvent, untracked, unwrap } from '../src/support/reactivity.js'
import { createTimer } from '../src/support/timer.js'
import type { AnyData } from '../src/support/types.js'
import { copy, equal, isEmpty, pick, valueAt } from '../src/support/values.js'
import type { Params } from '../src/sync/params.js'
import { openSession, type Session, type SessionListeners } from './form-session.js'
import type { UseFormOptions, UseFormReturn } from './form-types.js'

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
  const current = shallowRef<Session>()
  /** Sessions that the form left with a save out. One whose save failed resumes if its item comes back. */
  const parked = new Set<Session>()
  const autosave = createTimer(() => void submit())
  const settings = () => toValue(options)
  const setting = <K extends keyof UseFormOptions<T>>(name: K) =>
    unref(settings()[name]) as UseFormOptions<T>[K]

  const session = computed(() =>
    current.value?.draft.track().origin.is(EXPIRED) ? undefined : current.value,
  )
  const origin = () => session.value?.draft.track().origin
  const changes = computed<AnyData>((previous) => {
    const next = copy(session.value?.draft.changes ?? {})
    return previous && equal(Object.entries(previous), Object.entries(next)) ? previous : next
  })
  const isDirty = computed(() => !isEmpty(changes.value))
  const conflicts = computed(() => session.value?.draft.conflicts ?? {})

  const listeners: SessionListeners = {
    onSaved(record, wasNew) {
      contain(() => settings().onSaved?.(record as T))
      if (wasNew) contain(() => settings().onSavedNew?.(record as T))
    },
    onRemoved: (record) => contain(() => settings().onRemoved?.(record as T)),
    onError: (error) => contain(() => settings().onError?.(error as RequestError)),
  }

  const requireSession = () => session.value ?? fail('This form has no item. Wait until it has loaded.')
  const withOwnParams = (given: unknown, own: Params): Params => ({
    ...unwrap<Params>(setting('params')),
    ...pick(own, (_, value) => value !== undefined),
    ...unwrap<Params>(unlessEvent(given)),
  })

  async function save(params?: unknown) {
    autosave.stop()
    const own = { eager: setting('eager'), diff: setting('diff'), with: setting('with') }
    return requireSession().save(withOwnParams(params, own), setting('schema'))
  }

  async function remove(params?: unknown) {
    autosave.stop()
    // An eager remove would take the form, and its error, off the page. It has to be asked for.
    return requireSession().remove(withOwnParams(params, { eager: false }))
  }

  function submit(event?: unknown) {
    if (isEvent(event)) event.preventDefault()
    return save().catch(noop)
  }

  function leave() {
    const left = current.value
    const isLeftToSave = setting('autosave') != null && isDirty.value && !origin()?.is(REMOVED)
    if (isLeftToSave) void submit()
    autosave.stop()
    if (left?.requestCount.value) parked.add(left)
    else left?.close()
  }

  function follow(next: T | null | undefined) {
    // A get gives `null` for a removed record, and the input has to outlast that.
    if (next ? current.value?.isFor(next) : origin()?.is(REMOVED | HIDDEN)) return
    if (next) requireEngine(next)
    leave()
    const resumed = [...parked].find((it) => it.isFor(next))
    for (const it of parked) {
      const isDone = it !== resumed && !it.requestCount.value && !it.failure.value
      if (isDone) it.close()
      if (isDone || it === resumed) parked.delete(it)
    }
    current.value = next ? (resumed ?? openSession(next, listeners)) : undefined
  }

  untracked(() => follow(toValue(item)))
  watch(() => toValue(item), follow, { flush: 'sync' })

  watch(changes, () => {
    const delay = setting('autosave')
    const { failure, draft } = session.value ?? {}
    // A failed save makes its fields dirty again, which is no new edit.
    const isRetry =
      failure?.value &&
      Object.keys(changes.value).every((it) => equal(failure.value!.values[it], draft!.copy.data[it]))
    if (delay != null && isDirty.value && !isRetry) autosave.restart(delay)
    else autosave.stop()
  })

  watch(conflicts, (now, before) => {
    if (Object.keys(now).some((path) => !equal(now[path].theirs, before[path]?.theirs) || !before[path]))
      settings().onConflict?.(now)
  })

  onDispose(() => {
    leave()
    for (const it of parked) it.close()
  })

  return {
    ...{ save, submit, remove, changes, isDirty, conflicts },
    clone: computed(() => session.value?.clone ?? null),
    isNew: computed(() => !!origin()?.isTemp),
    isRemoved: computed(() => !!origin()?.is(REMOVED)),
    isPending: computed(() => !!session.value?.requestCount.value),
    error: computed(() => session.value?.failure.value?.error ?? null),
    errors: computed(() => {
      const { messages = {}, values } = session.value?.failure.value ?? {}
      return pick(messages, (path) =>
        equal(valueAt(values, path.split('.')), valueAt(session.value!.clone, path.split('.'))),
      )
    }),
    commit: () => session.value && requireEngine(session.value.clone).host.commit(session.value.clone),
    resolve: (path: string, side: 'mine' | 'theirs') => session.value?.draft.resolve(path, side),
    reset() {
      if (!session.value) return
      session.value.draft.reset()
      session.value.failure.value = undefined
      settings().onReset?.()
    },
  } as UseFormReturn<T>
}
