/** Sees to it that a form's input outlives the form, unless the user gave it up. */
import type { ComponentInternalInstance } from 'vue'
import { guardStore, inputHoldersOf, tick } from '../src/engine/open-forms.js'
import { listsAround } from '../src/lists/held-rows.js'
import { noop } from '../src/support/diagnostics.js'

import type { Session } from './form-session.js'
import type { FormSettings } from './form-types.js'
import { keepInStorage } from './keep-input.js'
import { seatingOf, type Seat } from './left-input.js'
import { passOnInput } from './pass-on.js'
import { watchUnreadText } from './unread-text.js'

export interface FormContext {
  component: ComponentInternalInstance | null
  setting<Name extends keyof FormSettings>(record: unknown, name: Name): FormSettings[Name]
}

/** The lists that have the record as a row. One that merely holds it for another form counts only if no other does. */
function listsWithRow({ lists }: Pick<Seat, 'lists'>, { editing }: Session) {
  const showing = lists.filter((list) => list.engine() === editing.engine && list.shows(editing.identity))
  const matching = showing.filter((list) => list.matches(editing.identity))
  return matching.length ? matching : showing
}

/** What ties a session to its surroundings for as long as it lives: the store's list of forms, and storage. */
function register(seat: Seat, { setting }: FormContext, field: string) {
  const { session } = seat
  const { editing, clone } = session
  const isGuarded = () => !!setting(clone, 'guard')
  const hasInput = () => !editing.track().isExpired() && !editing.isRemovedByUs() && editing.isDirty()
  const holder = { hasInput, isGuarded }
  inputHoldersOf(editing.engine).add(holder)
  session.ended.on(() => inputHoldersOf(editing.engine).delete(holder))
  if (setting(clone, 'guard') !== undefined) guardStore(editing.engine, isGuarded)

  const keep = setting(clone, 'keep')
  const suffix = (field && `:${field}`) + (seat.place ? `#${seat.place}` : '')
  if (keep) keepInStorage(session, keep, suffix, setting(clone, 'keepExcept') ?? [])
}

export interface Hold {
  /** Call when the form turns from its record. Returns the function that lets go, once any last save has started. */
  prepareLeave(): () => void
}

const registered = new WeakSet<Session>()
/** For each session that was left, the function that stops following its requests. */
const awaited = new WeakMap<Session, () => void>()

export function holdInput(session: Session, context: FormContext): Hold {
  const { editing, clone, failure, requestCount } = session
  const { engine, identity } = editing
  // A server render never unmounts, and nobody types in it.
  if (engine.options.ssr) return { prepareLeave: () => noop }

  const diff = context.setting(clone, 'diff')
  const field = typeof diff === 'string' ? diff : ''
  const subject = `${editing.isBlank ? '' : identity}:${field}`
  const lists = listsAround(context.component)
  const rows = listsWithRow({ lists }, session)
  const seating = seatingOf(engine)
  const seat = seating.sit({ session, subject, lists, row: rows[0], openedAt: tick() })
  awaited.get(session)?.()
  if (!registered.has(session)) register(seat, context, field)
  registered.add(session)

  const hasInput = () => requestCount.value > 0 || editing.track().isDirty()
  const unreadText = rows.length ? watchUnreadText(context.component!, hasInput) : undefined
  const needsRow = () =>
    editing.track().mayShow() && (hasInput() || !!failure.value || !!unreadText?.exists())
  const releases = rows.map((list) => list.hold(identity, needsRow))
  for (const list of lists) list.startWatching()

  /** The list that is taking the form away, by moving its row or the row around its list. Else the app has closed it. */
  function displacingList() {
    const own = rows.find((list) => list.isDisplacing(identity))
    return own ?? (rows[0]?.isStopped() ? lists.find((list) => list.isDisplacing()) : undefined)
  }

  function prepareLeave() {
    const list = displacingList()
    const isRowStaying = !!list?.keeps(identity)
    const leftAt = list?.redrawnAt() ?? tick()
    const isGuarded = !!context.setting(clone, 'guard')
    const isAutosaved = context.setting(clone, 'autosave') != null

    return () => {
      seating.leave(seat)
      unreadText?.stop()
      for (const release of releases) release()
      awaited.set(session, passOnInput({ seat, list, isRowStaying, leftAt, isGuarded, isAutosaved }))
    }
  }

  return { prepareLeave }
}
