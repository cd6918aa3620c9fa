/**
 * The one way from the server to the confirmed records.
 *
 * Events are in order among themselves, and an answer is at least as new as all that we had when its request left.
 * That leaves an answer against the changes that came while it was out, which the clock settles (apply-answer.ts),
 * and an event against our own writes, which their content settles (apply-event.ts). What neither settles is checked.
 */
import type { LocalStore } from '../../local/local-store.js'
import { confirmedOf } from '../../records/layers.js'
import { keepNewest } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import type { SyncOptions } from '../options.js'
import type { Seam } from '../seam.js'
import { createAnswerApplier } from './apply-answer.js'
import { createEventApplier } from './apply-event.js'
import { createAssumptions } from './assumptions.js'
import { tick } from './clock.js'
import { createConfirmed } from './confirmed.js'
import { createOwnWrites } from './echoes.js'
import { createJournal, type Flight } from './journal.js'
import type { OrderingContext, RecordChecks } from './ordering-context.js'
import { KEPT_TOMBSTONES } from './tombstones.js'
import { compareVersions } from './versions.js'

export function createReconciler(
  { records, pending }: LocalStore,
  options: SyncOptions,
  checks: RecordChecks,
  { decisions }: Seam,
) {
  const { versionField } = options
  const journal = createJournal()
  const ownWrites = createOwnWrites()
  const assumptions = createAssumptions()
  const confirmed = createConfirmed(records, assumptions)
  /** Records that the server lacks, and that we never had. */
  const unfound = new Set<string>()

  const context: OrderingContext = {
    records,
    pending,
    options,
    checks,
    confirmed,
    assumptions,
    journal,
    ownWrites,
    compareToStored(key, row) {
      const known = versionField && records.get(key)
      return known ? compareVersions(row[versionField], confirmedOf(known)[versionField]) : 0
    },
    announce(subject, key, decision) {
      if (decisions.listeners.size) decisions.emit({ subject, key, ...decision })
      return decision
    },
  }

  /** A write has given a record another id, so that nothing is left under this one. */
  function applyIdChange(key: string, before: AnyData, flight: Flight): void {
    confirmed.bury(key, { wasKnown: true, row: before })
    journal.note(key, { at: tick(), row: null }, flight)
    confirmed.changes.emit({ key, before, after: null, since: flight.since })
  }

  /** A get has found no such record. */
  function applyNotFound(key: string, flight: Flight): void {
    const entry = records.get(key)
    if (!entry) return keepNewest(unfound.add(key), KEPT_TOMBSTONES)
    if (entry.isUnsent) return
    if (journal.since(key, flight).length) return checks.request(key, entry.id)
    journal.note(key, { at: flight.since, row: null }, flight)
    confirmed.remove(key, undefined, 0)
  }

  /** From here on, events may have been missed. */
  function distrustAll(): void {
    confirmed.distrustAll()
    ownWrites.clear()
    unfound.clear()
  }

  const isRemoved = (key: string): boolean => confirmed.tombstones.has(key)

  return {
    ...createEventApplier(context),
    ...createAnswerApplier(context),
    journal,
    assumptions,
    changes: confirmed.changes,
    isCurrent: confirmed.isCurrent,
    applyIdChange,
    applyNotFound,
    distrustAll,
    isRemoved,
    /** Whether the server has removed the record, or has answered 404 for it. */
    isGone: (key: string): boolean => isRemoved(key) || unfound.has(key),
  }
}

export type Reconciler = ReturnType<typeof createReconciler>
