import { deepStrictEqual, ok } from 'node:assert'
import { vi } from 'vitest'
import { settle } from '../../support/settle.js'
import { createNetwork, type Row, type Setup } from './network.js'
import { comeToRest, simulate, type Log } from './play.js'
import { watchProgress } from './progress.js'
import { SECRET } from './traits.js'
import { createUser, NAMES, writesOn, type User } from './user.js'

const FAULTS = ['refuse', 'mute', 'double', 'repeat']

const plain = (value: unknown) => JSON.parse(JSON.stringify(value ?? null))

/** Three users, a server and the network between them. It moves one step at a time, on fake timers. */
async function createWorld(setup: Setup, log?: Log) {
  const { queues, join, service, table, traits, creations } = createNetwork(setup, log)
  // On one service, the late events of one store's writes would be out of order for the others.
  const names = setup.network === 'in process' ? ['ann'] : NAMES
  const users = names.map(join).map(({ line, client }) => createUser(line, client, setup))
  const outsider: any = writesOn(service, { isOutsider: true })
  const writesAsked = new Map<User, number>()
  const watchers = users.map((user) => watchProgress(user, setup))
  let unsettled = 0

  function track(result: unknown) {
    const end = () => void unsettled--
    unsettled++
    Promise.resolve(result).then(end, end)
  }

  function act(who: string, verb: string, words: string[]) {
    const user = users.find(({ line }) => line.name === who)
    const mayWrite = setup.network !== 'REST' || who === 'ann'
    if (who === 'wait') vi.advanceTimersByTime(+verb)
    else if (who === 'server' && verb in outsider) return mayWrite && track(outsider[verb](...words))
    else if (!user) queues.release(`${who} ${verb}`, +(words[0] ?? 0))
    else if (verb in user.reads) track((user.reads as any)[verb](...words))
    else if (verb in user.writes) {
      writesAsked.set(user, (writesAsked.get(user) ?? 0) + 1)
      if (mayWrite) track((user.writes as any)[verb](...words))
    } else if (FAULTS.includes(verb)) user.line.faults.add(verb)
    else if (verb === 'cut' || verb === 'connect') user.line[verb]()
    else queues.release(`${who} ${verb}`, +(words[0] ?? 0))
  }

  /** Takes a step such as `ann patch 2 done`, `bob hear`, `cy cut` or `wait 20`. */
  async function take(step: string) {
    const [who, verb, ...words] = step.split(' ')
    log?.(`> ${step}`)
    act(who, verb, words)
    await settle()
    for (const checkProgress of watchers) checkProgress()
  }

  async function rest() {
    for (const { line } of users) line.connect()
    await comeToRest(queues, log)
  }

  /** A row as a get would answer it. */
  function readable(id: number) {
    const row = table.store[id]
    return row && !traits.isHidden(row) ? traits.show(row) : undefined
  }

  /** A record keeps a field that an event lacks, so it may have an owner where the server shows none. */
  function withoutFormerOwner(record: Row | null) {
    if (!record?.owner || traits.show(table.store[record.id] ?? record).owner) return record
    return { ...record, owner: undefined }
  }

  async function checkUser(user: User) {
    const { line, rows, saved, pages, watched, watchedId, form, edited } = user
    const same = (actual: unknown, expected: unknown, what: string) => {
      const [shown, real] = [plain(actual), plain(expected)]
      const message = `${line.name}'s ${what} is ${JSON.stringify(shown)}, not ${JSON.stringify(real)}`
      deepStrictEqual(shown, real, message)
    }

    for (const [at, { query, list }] of pages.entries()) {
      const { data, total }: any = await table._find({
        query: traits.toReadQuery({ ...query, $skip: list.skip }),
      })
      if (line.isMisled && list.total !== total) continue
      const shown = list.data.map(withoutFormerOwner)
      same(
        [shown, list.total, list.isPending, list.error],
        [data.map(traits.show), total, false, null],
        `page ${at}`,
      )
    }
    same([withoutFormerOwner(watched.data), watched.isPending], [readable(watchedId.value), false], 'get')

    const id = edited.value?.id
    if (id != null) {
      same(form.isRemoved.value, !readable(id), 'form.isRemoved')
      // A form keeps the user's `true` where the server says 1.
      const input = traits.toStored(withoutFormerOwner(form.clone.value))
      if (readable(id)) same(input, traits.toStored({ ...readable(id), ...form.changes.value }), 'form')
    }
    same(form.isPending.value, false, 'form.isPending')

    // After an outage, only what is open is checked again.
    for (const row of line.wasCut ? [] : Object.values<Row>(rows.store.itemsById)) {
      const real = table.store[row.id]
      // The hook filters reads, so a check of a hidden row brings no news.
      if (!traits.isHidden(real)) same(withoutFormerOwner(row), real && traits.show(real), `row ${row.id}`)
    }
    ok(!saved.some((text) => text.includes(SECRET)), `${line.name} has written the secret to storage`)
    const flags = Object.values<object>(rows.store.pendingById).flatMap(Object.values)
    same(flags.filter(Boolean), [], 'list of pending flags')
    user.unmount()
    same(rows.store.temps, [], 'list of temps')
    ok(line.writeCount <= (writesAsked.get(user) ?? 0), `${line.name} sent a write twice`)
  }

  async function check() {
    ok(!unsettled, 'a promise never settled')
    ok(new Set(creations).size === creations.length, 'a record was created twice')
    for (const user of users) await checkUser(user)
  }

  function close() {
    for (const user of users) user.close()
    vi.clearAllTimers()
  }

  await rest()
  return { queues, take, rest, check, close }
}

export const { replay, playHistory } = simulate(createWorld)
