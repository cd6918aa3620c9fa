import { Draft } from '../../drafts/draft.js'
import type { Records } from '../../records/records.js'
import type { SyncOptions } from '../options.js'
import type { RecordChecks } from '../ordering/ordering-context.js'
import { createRecheck, type Recheck } from './recheck.js'

/** A page or a get, as far as it matters which records it shows. */
export interface Viewer {
  shows(key: string): boolean
  /** Asks the server again, in the background. */
  check(key: string): void
}

/** Knows which records are on screen, and has whoever shows one check it. A form is checked with a plain get. */
export function createOpenRecords(
  records: Records,
  options: SyncOptions,
  checks: Pick<RecordChecks, 'request'>,
) {
  const pages = new Set<Viewer>()
  const gets = new Set<Viewer & { recheckLater(): void }>()
  const formRechecks = new Map<string, Recheck>()

  const showing = <V extends Viewer>(viewers: Set<V>, key: string) =>
    [...viewers].filter((viewer) => viewer.shows(key))
  const formsOn = (key: string) => [...(records.followers.get(key) ?? [])].filter((it) => it instanceof Draft)
  const hasForm = (key: string) => records.followers.has(key) && formsOn(key).length > 0

  function stopRecheck(key: string) {
    formRechecks.get(key)?.stop()
    formRechecks.delete(key)
  }

  function checkForm(key: string) {
    const entry = records.get(key)
    if (entry && !entry.isTemp && hasForm(key)) checks.request(key, entry.id)
  }

  /** A page or a get on the same record asks anyway, and its answer serves the form. */
  function checkLoneForm(key: string) {
    if (!showing(pages, key).length && !showing(gets, key).length) checkForm(key)
  }

  function recheckLater(key: string): void {
    if (options.realtime === 'off' || !records.get(key)) return
    if (gets.size) for (const get of showing(gets, key)) get.recheckLater()
    if (!hasForm(key) || formRechecks.has(key) || options.recheck === 0) return
    const recheck = createRecheck(options, () => {
      formRechecks.delete(key)
      checkLoneForm(key)
    })
    formRechecks.set(key, recheck)
    recheck.start()
    for (const form of formsOn(key)) form.onRelease.push(() => hasForm(key) || stopRecheck(key))
  }

  return {
    pages,
    gets,
    checkForm,
    pagesShowing: (key: string): Viewer[] => showing(pages, key),

    /** Has the open gets and forms on a record check it. */
    check(key: string): void {
      const openGets = showing(gets, key)
      for (const get of openGets) get.check(key)
      if (!openGets.length) checkForm(key)
    },

    /** The event may have hidden the record from this user, which only the server can tell. */
    afterEvent(key: string): void {
      if (options.realtime !== 'refetch') return recheckLater(key)
      if (!records.get(key)) return
      for (const get of showing(gets, key)) get.check(key)
      checkLoneForm(key)
    },

    /** So may the user's own write, of which no event need come. */
    afterWrite: recheckLater,

    stopRechecks(): void {
      for (const key of formRechecks.keys()) stopRecheck(key)
    },
  }
}

export type OpenRecords = ReturnType<typeof createOpenRecords>
