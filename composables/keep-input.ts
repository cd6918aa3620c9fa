/** The `keep` option: mirrors a form's input in storage, and brings it back. */
import { effectScope, watch } from 'vue'
import { createdMaybe } from '../src/connection/call-errors.js'
import { withPathsFrom } from '../src/engine/excluded-paths.js'
import { openStoredInput, toStoredInput, type StoredInput } from '../src/persistence/stored-input.js'
import { isEmpty, keysOfBoth, pick } from '../src/support/objects.js'
import { createSaveTimer } from '../src/support/save-timer.js'
import type { Session } from './form-session.js'

const WRITE_DELAY_MS = 200

/** `suffix` tells the form from others on its record. It goes on until the session's last request has settled. */
export function keepInStorage(session: Session, keep: true | string, suffix: string, except: string[]): void {
  const { editing } = session
  function name() {
    if (!editing.isNew()) return `id:${editing.key()}${suffix}`
    return keep === true ? undefined : `new:${keep}${suffix}`
  }
  function restore(kept: StoredInput) {
    const input = withPathsFrom(editing.baseline(), toStoredInput(kept, except), except, kept.origins)
    // Nobody else edits a new record. Its defaults may differ on this visit, as a random id does, which is no conflict.
    if (editing.isNew()) {
      const fields = keysOfBoth(input.base, input.values)
      input.base = pick(editing.baseline(), (field) => fields.includes(field))
    }
    // With this error, an autosave waits for the user.
    const doubt = kept.mayBeCreated && { error: createdMaybe(), messages: {}, values: input.values }
    session.restore(input, doubt)
  }
  const stored = openStoredInput(editing.engine, name, restore)
  if (!stored) return

  const mayBeCreated = () => editing.mayBeCreated() || session.isCreateInDoubt()
  function input(): StoredInput | undefined {
    if (editing.isExpired() || (editing.isRemoved() && editing.isRemovedByUs())) return
    const kept = toStoredInput(editing.inputToStore(), except)
    return mayBeCreated() ? { ...kept, mayBeCreated: true } : kept
  }
  const write = () => stored.write(input())

  const timer = createSaveTimer(write)
  const scope = effectScope(true)
  scope.run(() => {
    watch(
      () => [editing.unconfirmed(), session.restoreCount.value] as const,
      ([unconfirmed]) => {
        if (isEmpty(unconfirmed)) write()
        else if (!timer.isRunning()) timer.restart(WRITE_DELAY_MS)
      },
      { immediate: true },
    )
    // These cannot wait for the timer: after a crash, what is stored would be sent a second time.
    watch([mayBeCreated, () => editing.fieldsInOutbox().join()], write)
  })
  session.ended.on(() => {
    scope.stop()
    timer.stop()
    stored.close(input())
    // A retry from `useSyncStatus().writes` may yet save it.
    session.settled.on(() => stored.amend(input()))
  })
}
