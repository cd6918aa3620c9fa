import { watch } from 'vue'
import { retrySave } from '../src/engine/clone-saves.js'
import { whenReachable } from '../src/engine/reachable.js'
import { requireEngine } from '../src/models/instance.js'
import { noop } from '../src/support/diagnostics.js'
import { isEmpty } from '../src/support/objects.js'
import type { Session } from './form-session.js'

const FIRST_PAUSE_MS = 500
const LONGEST_PAUSE_MS = 15_000

const pauseAfter = (tries: number) => Math.min(FIRST_PAUSE_MS * 2 ** tries, LONGEST_PAUSE_MS)

/** Repeats an autosave that failed for lack of a connection or a sign-in. `session` gives nothing without autosave. */
export function useSaveAgain(
  session: () => Session | undefined,
  save: (session: Session) => Promise<unknown>,
): void {
  let tries = 0

  function saveAgain(failed: Session) {
    const { editing } = failed
    // A conflict waits for the user.
    if (!editing.isDirty() || !isEmpty(editing.conflicts()) || failed.isUnsafeToSave()) return
    tries++
    save(failed).then(() => (tries = 0), noop)
  }

  watch(
    () => session()?.failure.value,
    (failure, _, onCleanup) => {
      const failed = session()
      if (!failure || !failed) return
      const pause = pauseAfter(tries)
      onCleanup(whenReachable(requireEngine(failed.clone), failure.error, pause, () => saveAgain(failed)))
    },
    { immediate: true },
  )
}

/** The same once its form has gone. Returns the function that ends the wait. */
export function saveAgainWithoutForm(session: Session, tries: number): () => void {
  const { engine } = session.editing
  const error = session.failure.value?.error
  if (!error || session.isUnsafeToSave()) return noop
  return whenReachable(engine, error, pauseAfter(tries), () => void retrySave(engine, error)?.catch(noop))
}
