/** The `keep` option: mirrors a form's input in storage, and brings it back. */
import { effectScope, watch } from 'vue'
import { openStoredInput, withoutPaths } from '../src/persistence/stored-input.js'
import { isEmpty } from '../src/support/objects.js'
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
  const stored = openStoredInput(editing.engine, name, (input) =>
    session.restore(withoutPaths(input, except)),
  )
  if (!stored) return

  function input() {
    const isOver = editing.isExpired() || (editing.isRemoved() && editing.isRemovedByUs())
    return isOver ? undefined : withoutPaths(editing.inputToKeep(), except)
  }
  const write = () => stored.write(input())

  const timer = createSaveTimer(write)
  const scope = effectScope(true)
  scope.run(() =>
    watch(
      () => [editing.unconfirmed(), session.restoreCount.value] as const,
      ([unconfirmed]) => {
        if (isEmpty(unconfirmed)) write()
        else if (!timer.isRunning()) timer.restart(WRITE_DELAY_MS)
      },
      { immediate: true },
    ),
  )
  session.ended.on(() => {
    scope.stop()
    timer.stop()
    stored.close(input())
  })
}
