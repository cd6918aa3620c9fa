/** Decides what becomes of the input of a form that has gone, and again whenever its last save has another outcome. */
import { isCancellation } from '../src/connection/call-errors.js'
import { whenDismissed } from '../src/engine/clone-saves.js'
import { noop } from '../src/support/diagnostics.js'
import type { Session } from './form-session.js'
import { seatingOf, type LeftInput } from './left-input.js'
import { saveAgainWithoutForm } from './save-again.js'

interface Departure extends Pick<LeftInput, 'seat' | 'list' | 'isRowStaying' | 'leftAt'> {
  isGuarded: boolean
  isAutosaved: boolean
}

/** Returns the function to call if the form takes its session up again. */
export function passOnInput({ isGuarded, isAutosaved, ...departure }: Departure): () => void {
  const { session } = departure.seat
  const { editing, clone, requestCount } = session
  const seating = seatingOf(editing.engine)
  let waiting: LeftInput | undefined
  let taken: { left: LeftInput; heir: Session } | undefined
  let tries = 0

  /** A save that the user has cancelled has not failed. */
  const failure = () => (isCancellation(session.failure.value?.error) ? undefined : session.failure.value)
  const hasHeldConflict = () => isAutosaved && session.heldFields().length > 0

  /** Input that the user meant to save goes to any next form. Any other only comes back to the list that displaced it. */
  function passOn(wasMeantToBeSaved: boolean) {
    const list = wasMeantToBeSaved ? undefined : departure.list
    const wasDirty = editing.isDirty()
    if (!(wasDirty || failure()) || editing.isExpired() || !(list || wasMeantToBeSaved)) return
    const stopListening = whenDismissed(editing.engine, clone, failure()?.error, giveUp)
    const stopSaving = isAutosaved ? saveAgainWithoutForm(session, tries++) : noop
    const left: LeftInput = {
      ...departure,
      list,
      input: editing.inputToKeep(),
      failure: failure(),
      hasInput: () => wasDirty && editing.canBeReopened(),
      isGuarded: () => isGuarded,
      onGone(heir) {
        stopListening()
        stopSaving()
        waiting = undefined
        taken = heir && { left, heir }
      },
    }
    waiting = left
    seating.passOn(left)
  }

  function withdraw() {
    if (waiting) seating.drop(waiting)
  }

  function giveUp() {
    withdraw()
    passOn(false)
  }

  function onSettled() {
    if (!taken) return passOn(!!failure() || hasHeldConflict())
    // A retry has saved what the next form opened with.
    if (!session.failure.value) taken.heir.forget(taken.left.input, taken.left.failure)
  }

  const stops = [session.settled.on(onSettled), session.retried.on(withdraw)]
  if (!requestCount.value) passOn(hasHeldConflict())
  return () => stops.forEach((stop) => stop())
}
