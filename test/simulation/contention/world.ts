import { deepStrictEqual, ok } from 'node:assert'
import { vi } from 'vitest'
import { settle } from '../../support/settle.js'
import { asJson } from '../support/links.js'
import { comeToRest, simulate, type Log, type World } from '../support/play.js'
import { createLedger } from './ledger.js'
import { createServer, type Setup } from './server.js'
import { createUser, type User } from './user.js'

/** Three users who save the same few fields, lose their connections and reload. */
async function createWorld(setup: Setup, log?: Log): Promise<World> {
  // Where Node has Web Locks, they run on real time and would join the three users as tabs.
  vi.stubGlobal('navigator', {})
  const ledger = createLedger()
  const server = createServer(setup, ledger, log)
  const { queues, table } = server
  const users = ['ann', 'bob', 'cy'].map((name) => createUser(name, { setup, server, ledger, log }))
  const look = () => users.forEach((user) => user.look())

  /** The database is quick. A plain write waits only two seconds for a record that a slow one holds. */
  async function wait(milliseconds: number) {
    while (queues.waitingIn('server commit').length) {
      queues.release('server commit')
      await settle()
    }
    vi.advanceTimersByTime(milliseconds)
  }

  async function take(step: string) {
    const [who, verb, ...words] = step.split(' ')
    const action = users.find(({ name }) => name === who)?.actions[verb]
    log?.(`> ${step}`)
    if (who === 'wait') await wait(+verb)
    else if (step === 'rest') await comeToRest(queues, log, look)
    else if (action) action(...words)
    else queues.release(`${who} ${verb}`, +(words[0] ?? 0))
    await settle()
    look()
  }

  async function rest() {
    for (const { actions } of users) actions.connect()
    await comeToRest(queues, log, look)
  }

  function checkUser({ name, isRest, stored, page }: User) {
    const { unsettled, writes, list } = page()
    ok(!unsettled.size, `a promise of ${name} never settled`)
    ok(
      writes.value.every(({ state }) => state === 'failed'),
      `${name} has a write that still waits`,
    )
    ok(stored.size <= writes.value.length, `${name}'s outbox holds a write that is not listed`)
    // Over REST, no event brings the others' writes.
    if (isRest) return
    const [shown, real] = asJson([list.data, Object.values(table.store)])
    deepStrictEqual(shown, real, `${name}'s list is ${JSON.stringify(shown)}, not ${JSON.stringify(real)}`)
  }

  function check() {
    ledger.check()
    users.forEach(checkUser)
  }

  function close() {
    for (const { page } of users) page().close()
    vi.clearAllTimers()
    vi.unstubAllGlobals()
  }

  await rest()
  return { queues, take, rest, check, close }
}

export const { replay, tryHistory, playHistory } = simulate(createWorld)
