/** A `__tempId` means something on one page only, so stored input holds the real id as soon as there is one. */
import { noop } from '../support/diagnostics.js'
import { siblingsOf } from '../sync/siblings.js'
import { isKnownTemp, replaceTempIds } from '../sync/writes/temp-references.js'
import type { Engine } from './engine.js'
import { connectionIn } from './stored-records.js'

const siblingsIn = (engine: Engine) => siblingsOf(connectionIn(engine)?.client ?? engine.seam)

/** A value with the real ids that are known by now, and the temps in it that still have none. */
export function resolveTempIds<T>(engine: Engine, given: T): { value: T; needs: string[] } {
  const siblings = siblingsIn(engine)
  const needs = new Set<string>()
  const value = replaceTempIds(given, (tempId) => {
    const id = siblings.creations.get(tempId)?.id
    if (id == null && isKnownTemp(siblings, tempId)) needs.add(tempId)
    return id ?? tempId
  })
  return { value, needs: [...needs] }
}

/** Calls `run` once, when one of these temps has its id. Returns the function that ends the wait. */
export function whenCreated(engine: Engine, tempIds: string[], run: () => void): () => void {
  const stop = siblingsIn(engine).created.on((tempId) => {
    if (!tempIds.includes(tempId)) return
    stop()
    run()
  })
  return stop
}

/** A temp that has gone with an earlier page counts as not created, so no write sends its temp id. An outbox may yet create it. */
export function noteLostTemps(engine: Engine, tempIds: string[]): void {
  const siblings = siblingsIn(engine)
  for (const tempId of tempIds.filter((it) => !isKnownTemp(siblings, it)))
    siblings.creations.set(tempId, { error: null, parents: [], settled: Promise.resolve(), settle: noop })
}
