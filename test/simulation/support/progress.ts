import { ok } from 'node:assert'
import { toRaw } from 'vue'
import type { Row, Setup } from './network.js'
import type { User } from './user.js'

/**
 * Gives the check that runs after every step: no answer revives a row, or takes it back behind an event or a
 * write. Without a `versionField`, a row that a read has run ahead with may step back until its events have come.
 */
export function watchProgress({ line, rows }: User, { stamp }: Setup) {
  /** The revision that each row showed last, and how many events had come when it began to. */
  const shown = new Map<number, { rev: number; heardCount: number }>()
  const gone = new Set<number>()
  const hasHeard = (rev: number, from: number) => line.heard.slice(from).some(({ row }) => row.rev === rev)

  return () => {
    const items: Record<number, Row> = rows.store.itemsById
    for (const { event, row } of line.heard) {
      if (event !== 'removed') continue
      ok(!gone.has(row.id) || !items[row.id], `${line.name}'s row ${row.id} was revived`)
      if (!items[row.id] && !rows.store.pendingById[row.id]) gone.add(row.id)
    }
    if (stamp === 'none') return

    for (const item of Object.values(items)) {
      const { id, rev = 0 } = toRaw(item)
      const before = shown.get(id)
      if (before?.rev === rev) continue
      if (before && rev < before.rev) {
        const wasOnlyRead = !line.written.has(before.rev) && !hasHeard(before.rev, 0)
        const isExcused = stamp === 'plain' && (wasOnlyRead || hasHeard(rev, before.heardCount))
        ok(isExcused, `${line.name}'s row ${id} went back to revision ${rev}`)
      }
      const latest = line.heard.findIndex(({ row }) => row.id === id && row.rev === rev)
      shown.set(id, { rev, heardCount: latest + 1 || (before?.heardCount ?? 0) })
    }
  }
}
