/** Asks the server whether it runs `safeWrites()`, and what its clock says. src/protocol/README.md has the rules. */
import { NotImplemented } from '@feathersjs/errors'
import { GREETING_PATH, PROTOCOL_VERSION, writeKey, type Greeting } from '../protocol/messages.js'
import { statusOf } from '../support/diagnostics.js'
import { cached } from '../support/objects.js'
import { despiteDrops } from './auth-calls.js'
import { connectionOf } from './connection.js'
import type { FeathersClient } from './feathers-types.js'

const lacksPlugin = () =>
  new NotImplemented(
    'The client has safeWrites: true, but the server does not run safeWrites(). ' +
      "Add app.configure(safeWrites()) from 'feathers-pinia-kit/server' there, or remove the option.",
  )

/** A server that has no such service answers 404, or with a web page in place of JSON. */
const meansNoService = (error: unknown) =>
  [404, 405].includes(statusOf(error) ?? 0) || (!statusOf(error) && /JSON/.test(String(error)))

const randomText = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join(
    '',
  )

function createGreeter(client: FeathersClient) {
  /** How far the server's clock is ahead of ours. */
  let clockOffset = 0
  let isGreeted = false
  let request: Promise<void> | undefined

  function setClock(now: number): void {
    clockOffset = now - Date.now()
  }

  async function ask() {
    const service = client.service(GREETING_PATH) as { find(): Promise<Greeting | null> }
    const connection = client.io && connectionOf(client)
    const greeting = await despiteDrops(connection, () => service.find(), { canRepeat: true }).catch(
      (error) => {
        throw meansNoService(error) ? lacksPlugin() : error
      },
    )
    if (greeting?.safeWrites !== PROTOCOL_VERSION) throw lacksPlugin()
    setClock(greeting.now)
    isGreeted = true
  }

  return {
    /** What a write has to wait for, unless the server has answered since the last `forget`. */
    greet: (): Promise<void> | undefined =>
      isGreeted ? undefined : (request ??= ask().finally(() => (request = undefined))),
    /** After a lost connection, another server may answer. */
    forget(): void {
      isGreeted = false
    },
    setClock,
    newKey: (): string => writeKey(Date.now() + clockOffset, randomText()),
  }
}

export type Greeter = ReturnType<typeof createGreeter>

const greeters = new WeakMap<FeathersClient, Greeter>()

export const greeterOf = (client: FeathersClient): Greeter =>
  cached(greeters, client, () => createGreeter(client))
