import { computed, getCurrentInstance, queuePostFlushCb, shallowRef, watch, type ComputedRef } from 'vue'
import { requireEngine } from '../src/models/instance.js'
import type { Sight } from '../src/support/keep-alive.js'
import { onDispose } from '../src/support/reactivity.js'
import { untracked } from '../src/support/vue-internals.js'
import { openSession, type Session, type SessionListeners } from './form-session.js'
import { holdInput, type FormContext, type Hold } from './hold-input.js'

interface FollowOptions extends Pick<FormContext, 'setting'> {
  listeners: SessionListeners
  sight: Sight
  /** Gives the function that saves what is left of a session, if the form does that. */
  prepareLastSave(left: Session): () => void
}

/** The session of whichever item a form has now. */
export function followItem(
  givenItem: () => unknown,
  { listeners, sight, setting, prepareLastSave }: FollowOptions,
): { session: ComputedRef<Session | undefined>; isRemoved: ComputedRef<boolean> } {
  const item = sight.freeze(givenItem)
  const context = { component: getCurrentInstance(), setting }
  const current = shallowRef<Session>()
  let hold: Hold | undefined
  /** The session whose item turned `null` because we are removing it. */
  const dismissed = shallowRef<Session>()
  /** Those left with a request or an eager remove out. If that fails, one resumes when its item comes back. */
  const parked = new Set<Session>()
  /** Under `<KeepAlive>`, another item may only mean that the page is being left. Its session waits for the render. */
  const leaving = new Map<Session, { hold: Hold; finish(): void }>()
  const editing = () => current.value?.editing.track()
  const isGone = () => !!editing()?.isRemoved() && !editing()!.isRemovedByUs()
  const isUnsettled = (session: Session) => session.requestCount.value || session.editing.isBeingRemoved()
  /** Whether the record was gone already at the last render. */
  let wasGone = false

  function leave() {
    const left = current.value
    if (!left) return
    const saveWhatIsLeft = prepareLastSave(left)
    const letGo = hold!.prepareLeave()
    function finish() {
      left!.editing.setOnScreen(false)
      saveWhatIsLeft()
      letGo()
      if (isUnsettled(left!)) parked.add(left!)
      else left!.close()
    }
    leaving.set(left, { hold: hold!, finish })
    if (sight.isKeptAlive) queuePostFlushCb(finishLeaving)
    else finishLeaving()
  }

  function finishLeaving() {
    sight.look()
    for (const [session, { finish }] of leaving) {
      leaving.delete(session)
      finish()
    }
  }

  function closeParked(isDone: (session: Session) => unknown) {
    for (const session of parked) {
      if (!isDone(session)) continue
      parked.delete(session)
      session.close()
    }
  }

  function enter(next: unknown): Session {
    for (const [session, left] of leaving) {
      if (!session.editing.isFor(next)) continue
      leaving.delete(session)
      hold = left.hold
      return session
    }
    // The input of one that has failed has been passed on, and comes back as it would to any form.
    closeParked((session) => !isUnsettled(session) && session.failure.value)
    const session = [...parked].find((it) => it.editing.isFor(next)) ?? openSession(next, listeners)
    parked.delete(session)
    session.editing.setOnScreen(true)
    hold = holdInput(session, context)
    return session
  }

  function follow(next: unknown) {
    // A get gives `null` as someone else removes its record, and the input has to outlast that.
    // A later `null` is the app's.
    if (next ? current.value?.editing.isFor(next) : isGone() && !wasGone) return
    if (next) requireEngine(next)
    dismissed.value = !next && editing()?.isRemovedByUs() ? current.value : undefined
    leave()
    current.value = next ? enter(next) : undefined
    closeParked((session) => !isUnsettled(session))
  }

  untracked(() => follow(item()))
  watch(item, follow, { flush: 'sync' })
  watch(
    () => isGone() && sight.isInSight(),
    (value) => (wasGone = value),
    { flush: 'post' },
  )
  onDispose(() =>
    untracked(() => {
      leave()
      finishLeaving()
      closeParked(() => true)
    }),
  )

  // What was typed belongs to the user who has left.
  const session = computed(() => (editing()?.isExpired() ? undefined : current.value))
  const isRemoved = computed(() => !!(session.value ?? dismissed.value)?.editing.track().isRemoved())
  return { session, isRemoved }
}
