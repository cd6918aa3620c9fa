/** A write that holds another record's `__tempId` waits for that record's create, and goes with the real id. */
import { toRaw } from 'vue'
import { parentFailed } from '../../connection/call-errors.js'
import type { Entry } from '../../records/entry.js'
import type { Follower } from '../../records/followers.js'
import { isTangled } from '../../support/copy.js'
import { fail, noop } from '../../support/diagnostics.js'
import { mapValues } from '../../support/objects.js'
import { isStruct } from '../../support/value-kinds.js'
import type { Creation, Siblings } from '../siblings.js'
import type { Write } from './write.js'

const KEPT_CREATIONS = 10_000
const TEMP_ID = /^temp-[a-z\d]{8,}-[a-z\d]+$/

export function replaceTempIds<T>(value: T, replace: (tempId: string) => unknown): T {
  if (typeof value === 'string') return (TEMP_ID.test(value) ? replace(value) : value) as T
  if (Array.isArray(value)) return value.map((item) => replaceTempIds(item, replace)) as T
  return isStruct(value) ? (mapValues(value, (inner) => replaceTempIds(inner, replace)) as T) : value
}

/** Tells a temp id from text that only looks like one. */
export const isKnownTemp = ({ creations, stores }: Siblings, tempId: string): boolean =>
  creations.has(tempId) || [...toRaw(stores)].some(({ local }) => local.records.get(tempId))

/** The temp ids in a write's data, route and query, apart from those of its own records. */
export function parentsOf({ data, params, instances }: Write): string[] {
  const found = new Set<string>()
  // A cyclic query is refused when it is about to leave.
  const query = isTangled(params.query) ? undefined : params.query
  replaceTempIds([data, params.route, query], (tempId) => found.add(tempId))
  for (const instance of instances) found.delete(instance?.tempId ?? '')
  return [...found]
}

export function withRealIds({ creations }: Siblings, write: Write): Write {
  const parents = parentsOf(write)
  if (!parents.length) return write
  const replace = <T>(value: T) =>
    replaceTempIds(value, (tempId) =>
      parents.includes(tempId) ? (creations.get(tempId)?.id ?? tempId) : tempId,
    )
  const { route, query } = write.params
  const params = { ...write.params, ...replace({ ...(route && { route }), ...(query && { query }) }) }
  return { ...write, data: replace(write.data), params }
}

const isSettled = (creation?: Creation) => creation?.id != null || creation?.error !== undefined

/** The create that is under way or awaited for a temp id. One that has failed gives way to a new one. */
function expectCreation({ creations }: Siblings, tempId: string): Creation {
  const known = creations.get(tempId)
  if (known && !isSettled(known)) return known
  let settle = noop
  const settled = new Promise<void>((resolve) => (settle = resolve))
  const creation: Creation = { parents: [], settled, settle }
  creations.set(tempId, creation)
  if (creations.size % KEPT_CREATIONS === 0) {
    for (const [old, it] of [...creations].slice(0, -KEPT_CREATIONS / 2))
      if (isSettled(it)) creations.delete(old)
  }
  return creation
}

/** Announces the temps that a write creates. Returns the function to call once it has settled. */
export function noteCreation(siblings: Siblings, write: Write): (error: unknown) => void {
  const temps = write.instances.filter((it): it is Entry => write.method === 'create' && !!it?.isTemp)
  const parents = temps.length ? parentsOf(write) : []
  const tempIds = temps.map((temp) => temp.storeKey)
  const creations = tempIds.map((tempId) => Object.assign(expectCreation(siblings, tempId), { parents }))
  return (error) =>
    creations.forEach((creation, at) => {
      creation.id = temps[at].id
      if (creation.id == null) creation.error = error ?? null
      else siblings.created.emit(tempIds[at])
      creation.settle()
    })
}

/** For a stored temp that nobody has saved yet. It fails if that temp leaves its store unsaved. */
function awaitSave(siblings: Siblings, tempId: string): Creation | undefined {
  for (const { local } of toRaw(siblings.stores)) {
    const { records } = local
    if (!records.get(tempId)?.isTemp) continue
    const creation = expectCreation(siblings, tempId)
    const follower: Follower = {
      follow(entry) {
        if (entry.isStored && entry.isTemp) return
        records.unfollow(entry.key, follower)
        if (!entry.isTemp) return
        creation.error ??= null
        creation.settle()
      },
    }
    records.follow(tempId, follower)
    return creation
  }
}

function refersTo(siblings: Siblings, from: string[], tempId: string): boolean {
  const reached = new Set(from)
  for (const next of reached) {
    const creation = siblings.creations.get(next)
    if (creation && !isSettled(creation)) for (const parent of creation.parents) reached.add(parent)
  }
  return reached.has(tempId)
}

async function waitForEach(siblings: Siblings, parents: string[], { instances }: Write): Promise<void> {
  // The parent's save may come later in the same tick.
  await Promise.resolve()
  if (instances.some((it) => it?.isTemp && refersTo(siblings, parents, it.storeKey)))
    fail("These new records hold each other's __tempId. Create one without it, and patch that in afterwards.")
  for (const tempId of parents) {
    // Text that only looks like a temp id has neither, and goes as it is.
    const creation = siblings.creations.get(tempId) ?? awaitSave(siblings, tempId)
    await creation?.settled
    if (creation && creation.id == null) throw parentFailed(tempId, creation.error)
  }
}

/** What a write has to wait for, if it refers to a record that has no id yet. */
export function waitForParents(siblings: Siblings, write: Write): Promise<void> | undefined {
  const parents = parentsOf(write).filter((tempId) => siblings.creations.get(tempId)?.id == null)
  return parents.length ? waitForEach(siblings, parents, write) : undefined
}
