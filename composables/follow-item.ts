import { computed, shallowRef, watch, type ComputedRef } from 'vue'
import { requireEngine } from '../src/models/instance.js'
import { onDispose } from '../src/support/reactivity.js'
import { untracked } from '../src/support/vue-internals.js'
import { openSession, type Session, type SessionListeners } from './form-session.js'

/** The session of whichever item a form has now. `beforeLeave` may still save the one that it leaves. */
export function followItem(
  item: () => unknown,
  listeners: SessionListeners,
  beforeLeave: () => void,
): { session: ComputedRef<Session | undefined>; isRemoved: ComputedRef<boolean> } {
  const current = shallowRef<Session>()
  /** The session whose item turned `null` because we are removing it. */
  const dismissed = shallowRef<Session>()
  /** Those left with a request or an eager remove out. If that fails, one resumes when its item comes back. */
  const parked = new Set<Session>()
  const editing = () => current.value?.editing.track()
  const isGone = () => !!editing()?.isRemoved() && !editing()!.isRemovedByUs()
  const isUnsettled = (session: Session) => session.requestCount.value || session.editing.isBeingRemoved()
  /** Whether the record was gone already at the last render. */
  let wasGone = false

  function leave() {
    const left = current.value
    if (!left) return
    beforeLeave()
    if (isUnsettled(left)) parked.add(left)
    else left.close()
  }

  function follow(next: unknown) {
    // A get gives `null` as someone else removes its record, and the input has to outlast that.
    // A later `null` is the app's.
    if (next ? current.value?.isFor(next) : isGone() && !wasGone) return
    if (next) requireEngine(next)
    dismissed.value = !next && editing()?.isRemovedByUs() ? current.value : undefined
    leave()
    const resumed = [...parked].find((session) => session.isFor(next))
    if (resumed) parked.delete(resumed)
    current.value = next ? (resumed ?? openSession(next, listeners)) : undefined
    for (const session of parked) {
      if (isUnsettled(session) || session.failure.value) continue
      parked.delete(session)
      session.close()
    }
  }

  untracked(() => follow(item()))
  watch(item, follow, { flush: 'sync' })
  watch(isGone, (value) => (wasGone = value), { flush: 'post' })
  onDispose(() => {
    leave()
    for (const session of parked) session.close()
  })

  // What was typed belongs to the user who has left.
  const session = computed(() => (editing()?.isExpired() ? undefined : current.value))
  const isRemoved = computed(() => !!(session.value ?? dismissed.value)?.editing.track().isRemoved())
  return { session, isRemoved }
}
