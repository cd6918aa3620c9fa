/** One client's outbox: puts the parts together, and joins them to each store's seam and to the connection. */
import { transportOf } from '../connection/feathers-internals.js'
import { QUEUES, VIA } from '../connection/params.js'
import type { ServiceEngine } from '../engine/engine.js'
import type { OpenOutbox, OutboxHost } from '../engine/outbox.js'
import type { StorageLike } from '../persistence/storage.js'
import { warn } from '../support/diagnostics.js'
import { siblingsOf } from '../sync/siblings.js'
import { parentsOf } from '../sync/writes/temp-references.js'
import type { TrackedWrite } from '../sync/writes/write.js'
import { describeWrite } from './describe.js'
import { keyOf, partsOf, prefixOf, type StoredWrite } from './format.js'
import { atMostAWhile, createGate } from './gate.js'
import type { Item, Parts } from './item.js'
import { createItems } from './items.js'
import { createLine } from './line.js'
import { watchPageHide } from './page-hide.js'
import { createPresence } from './presence.js'
import { createRestorer } from './restore.js'
import { holdsSecret, type IsSecret } from './secrets.js'
import { openShelf } from './shelf.js'
import { joinTabs } from './tabs.js'

export function openOutbox(
  { alias, connection, engineAt }: OutboxHost,
  storage: StorageLike | undefined,
  isSecret: IsSecret,
): OpenOutbox {
  const prefix = prefixOf(alias)
  const itemOf = new WeakMap<TrackedWrite, Item>()
  /** The user whose writes have been read from storage, or are being read. Replaced when that user leaves. */
  let visit: { owner?: string } = {}
  /** The latest work on storage as a whole. Each waits for the one before. */
  let chores: Promise<unknown> = Promise.resolve()
  let restoring: Promise<unknown> | undefined
  let lastOrder = 0
  /** The stored write that is being started at this moment. */
  let adopting: { key: string; stored: StoredWrite; item?: Item } | undefined
  /** A failed write was dismissed in this very call, as `retry()` does before it starts the next. */
  let isRetrying = false

  const tabOf = (key: string) => partsOf(prefix, key)!.tab
  const tabs = joinTabs(prefix, { onChange: (key) => void followOtherTab(key), onInherit: restore })
  const shelf = openShelf(storage, prefix, tabs)
  const line = createLine({
    isOpen: () => !restoring && presence.canSend(),
    stallsWith: (stalled, key) =>
      !items.hasKey(key) && !items.hasKey(stalled) && tabOf(key) === tabOf(stalled),
  })
  const presence = createPresence(connection, line.advance)
  const page = watchPageHide()
  const parts: Parts = { prefix, connection, presence, shelf, tabs, line, isSecret }
  const items = createItems(parts)
  const gate = createGate({ ...parts, items, restoring: () => restoring, isHiding: page.isHiding })
  const restorer = createRestorer({ ...parts, items, engineAt, adopt, noteOrder })

  function noteOrder(order: number) {
    lastOrder = Math.max(lastOrder, order)
  }

  function addChore(chore: () => Promise<unknown>) {
    return (chores = chores
      .then(chore)
      .catch((error) => warn('The outbox could not use its storage.', error)))
  }

  function restore() {
    const current = visit
    async function run() {
      await tabs.joined
      const owner = await presence.identify()
      if (visit !== current) return
      current.owner = owner
      const [first] = await restorer.restore(owner, () => visit === current && current.owner === owner)
      if (first) gate.probe(first)
      if (!line.isEmpty()) for (const item of items.all()) if (!item.tracked.hasLeft) items.lineUp(item)
    }
    const own: Promise<unknown> = atMostAWhile(addChore(run)).then(() => {
      if (restoring === own) restoring = undefined
      line.advance()
    })
    restoring = own
  }

  async function followOtherTab(key: string) {
    if (await restorer.follow(key, () => connection.owner ?? visit.owner)) restore()
  }

  function adopt(key: string, stored: StoredWrite, start: () => void): Item | undefined {
    adopting = { key, stored }
    try {
      start()
      return adopting.item
    } finally {
      adopting = undefined
    }
  }

  function addItem(
    engine: ServiceEngine,
    tracked: TrackedWrite,
    known: Pick<Item, 'key' | 'stored' | 'origin'>,
  ) {
    const session = engine.remote.calls.session.signal
    const item: Item = { ...known, engine, tracked, session, cutOffs: 0, signIns: presence.signIns() }
    itemOf.set(tracked, item)
    items.add(item)
    return item
  }

  /** A write that a hook makes is left out, as that hook runs again. So is one to a service that needs no network. */
  function isLeftOut({ remote }: ServiceEngine, { write }: TrackedWrite): boolean {
    const { params } = write
    const isOnDevice = !!connection.client.io && transportOf(remote.serviceAt(params[VIA])) === 'local'
    const content = [
      write.data,
      write.entry?.isTemp && write.whole,
      write.baseline,
      params.query,
      params.route,
    ]
    return (
      params.outbox === false || params[QUEUES]!.length > 1 || isOnDevice || holdsSecret(content, isSecret)
    )
  }

  function takeNew(engine: ServiceEngine, path: string, tracked: TrackedWrite) {
    const owner = presence.author()
    // From here on, another user's sign-in counts as this one's leaving.
    connection.owner ??= owner
    noteOrder(Math.max(lastOrder + 1, Date.now() * 1000))
    const description = describeWrite(tracked.write, path, siblingsOf(connection.client), isSecret)
    const item = addItem(engine, tracked, {
      key: keyOf(prefix, lastOrder, tabs.id),
      origin: isRetrying ? 'retried' : 'new',
      stored: {
        ...description,
        owner,
        progress: tracked.hasLeft ? 'sent' : 'unsent',
        attempt: tracked.attempt,
      },
    })
    gate.rushIfClosing(item)
    if (gate.mustWait()) items.lineUp(item)
    void items.store(item, { isInLine: line.has(item.key) || undefined })
    // A parent may be saved later in this tick, and only then is its temp id known to be one.
    if (parentsOf(tracked.write).length > (description.needs?.length ?? 0))
      void Promise.resolve().then(() => items.storeAnew(item))
  }

  function onQueued(engine: ServiceEngine, path: string, tracked: TrackedWrite) {
    if (adopting && !adopting.item) {
      adopting.item = addItem(engine, tracked, { ...adopting, origin: 'restored' })
      items.lineUp(adopting.item)
    } else if (!isLeftOut(engine, tracked)) takeNew(engine, path, tracked)
    isRetrying = false
  }

  function onDismissed(item: Item) {
    items.remove(item)
    isRetrying = true
    void Promise.resolve().then(() => (isRetrying = false))
  }

  /** Lets go of every write. Gives those that it had. */
  function endVisit(): Item[] {
    const all = items.all()
    visit = {}
    for (const item of all) items.release(item)
    restorer.forgetOtherTabs()
    line.clear()
    return all
  }

  function onLeave() {
    const owner = presence.takeDeparture()
    const signIns = presence.signIns()
    const left = endVisit()
    // A store with `clearOnLogout: false` would send them as the next user.
    for (const { tracked } of left) tracked.cancel()
    void Promise.resolve().then(() => {
      // Someone else has signed in, with no logout. The writes wait for their user's return.
      if (presence.signIns() !== signIns) return
      for (const { key } of left) void shelf.remove(key)
      if (!connection.departure?.isFromOtherTab) void addChore(() => restorer.removeAllOf(owner))
    })
  }

  function onLogin() {
    const { owner } = connection
    if (owner === undefined) return
    for (const item of items.all()) if (item.stored.owner === undefined) void items.store(item, { owner })
    if (visit.owner === owner) return
    visit.owner = owner
    restore()
  }

  const stopListening = connection.on(({ type }) => {
    if (type === 'leave') onLeave()
    if (type === 'login') onLogin()
  })
  restore()

  return {
    watch(engine, path) {
      const { seam } = engine
      const ifOurs =
        <Args extends unknown[], Result>(run: (item: Item, ...args: Args) => Result) =>
        (tracked: TrackedWrite, ...args: Args) => {
          const item = itemOf.get(tracked)
          return item && run(item, ...args)
        }
      seam.writes.on((tracked) => {
        if (tracked.state === 'queued') onQueued(engine, path, tracked)
        if (tracked.state === 'saved') ifOurs(items.onSaved)(tracked)
        if (tracked.state === 'failed' || tracked.state === 'unknown') ifOurs(items.onFailed)(tracked)
      })
      seam.dismissed.on(ifOurs(onDismissed))
      seam.holds.add(ifOurs(gate.hold))
      seam.departures.add(ifOurs(gate.beforeLeaving))
      seam.setbacks.add(ifOurs(gate.afterSetback))
    },

    close() {
      endVisit()
      stopListening()
      for (const part of [presence, page, tabs]) part.close()
    },
  }
}
