/** Saves a form a while after each edit, and when the page hides or the form leaves its record. */
import { getCurrentScope, onDeactivated, watch } from 'vue'
import { noop } from '../src/support/diagnostics.js'
import { equal } from '../src/support/equal.js'
import type { Sight } from '../src/support/keep-alive.js'
import { hasOwn, isEmpty, own } from '../src/support/objects.js'
import { createSaveTimer } from '../src/support/save-timer.js'
import type { AnyData } from '../src/support/types.js'
import type { Session } from './form-session.js'
import { useSaveAgain } from './save-again.js'
import { createTypingWatch } from './typing.js'

interface AutosaveContext {
  session(): Session | undefined
  sight: Sight
  delay(): number | null | undefined
  /** Gives a function that saves with the form's settings as they are now. */
  prepareSave(): (session: Session) => Promise<unknown>
}

/** What a form holds that the server has not confirmed, and the part of it that is not being saved either. */
interface Input {
  unconfirmed: AnyData
  changed: string[]
}

/** Neither a value that flowed in nor a failed save, whose fields are dirty again, is an edit. */
function fieldsEditedBetween(before: Input, now: Input, { editing }: Session): string[] {
  return [...new Set([...before.changed, ...now.changed])].filter(
    (field) =>
      !hasOwn(before.unconfirmed, field) || !equal(own(before.unconfirmed, field), editing.contentOf(field)),
  )
}

export function useAutosave({ session, sight, delay, prepareSave }: AutosaveContext) {
  const scope = getCurrentScope()
  /** Most forms never autosave, so this is made when one first does. */
  let running: ReturnType<typeof start> | undefined

  function start() {
    useSaveAgain(
      () => (delay() == null ? undefined : session()),
      (failed) => prepareSave()(failed),
    )
    const timer = createSaveTimer(() => {
      if (delay() != null) saveWhatIsLeft(session(), sight.isInSight() ? prepareSave() : settled?.save)
    })
    return { timer, typing: createTypingWatch() }
  }

  function saveWhatIsLeft(left: Session | undefined, save: ReturnType<typeof prepareSave> | undefined) {
    if (!left || !save || left.isUnsafeToSave()) return
    if (left.editing.changedFields().length > left.heldFields().length) save(left).catch(noop)
  }

  function read() {
    const current = session()
    if (!current || delay() == null) return
    const { editing, restoreCount } = current
    const input = { unconfirmed: editing.unconfirmed(), changed: editing.changedFields() }
    return { ...input, session: current, restoreCount: restoreCount.value, save: prepareSave() }
  }

  /** That of the last render. Options may change along with the item, and then belong to the next one. */
  let settled: ReturnType<typeof read>
  watch(
    read,
    (now, before) => {
      if (sight.look()) settled = now
      if (!now) return
      const { timer, typing } = (running ??= scope?.run(start) ?? start())
      const { editing, clone, failure } = now.session
      if (now.session !== before?.session || now.restoreCount !== before.restoreCount) {
        // Input that has come back with an error or a conflict waits for the user.
        if (editing.isDirty() && !failure.value && isEmpty(editing.conflicts())) timer.restart(delay()!)
        return
      }
      const edited = fieldsEditedBetween(before, now, now.session)
      if (!edited.length || !editing.isDirty()) return
      typing.note(clone, edited)
      timer.restart(delay()!)
    },
    { immediate: true },
  )
  if (sight.isKeptAlive) onDeactivated(() => running?.timer.flush())

  return {
    /** Call when the user saves or resets, which ends their typing too. */
    stop(): void {
      running?.timer.stop()
      running?.typing.end()
    },

    /** Call when the user has resolved a conflict, which changes nothing in the clone if they keep their value. */
    noteResolved(): void {
      if (delay() != null && session()?.editing.isDirty()) running?.timer.restart(delay()!)
    },

    /** Call when the form turns from a session. Returns the function that saves what is left of it. */
    prepareLeave(left: Session): () => void {
      const save = delay() == null ? undefined : settled?.save
      return () => {
        if (!session()?.editing.isDirty() || session() === left) running?.timer.stop()
        saveWhatIsLeft(left, save)
      }
    },
  }
}
