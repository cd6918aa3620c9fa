import type { Application, RealTimeConnection } from '@feathersjs/feathers'
import { socket as socketTransport } from '@feathersjs/transport-commons'
import { Emitter, type DefaultEventsMap } from '@socket.io/component-emitter'

type Ack = (error: { message: string } | null, result?: unknown) => void
type Events = Emitter<DefaultEventsMap, DefaultEventsMap>

export interface SimulatedSocketOptions {
  /** Milliseconds that a message takes one way. At 0 no timer is used, only promises. */
  latency?: () => number
  /** Joins the `params` of every call on the server. */
  params?: Record<string, unknown>
  /** Sees each call as it is made, and returns a function that sees its answer. */
  onCall?: (method: string, path: string, args: unknown[]) => Ack
  /** Sees each event that reaches the client. */
  onEvent?: (name: string, data: unknown) => void
}

/** The server's end of one connection. */
interface Peer {
  receive(method: string, args: unknown[], ack: Ack): void
  close(): void
}

type Accept = (params: object, push: (name: string, data: unknown) => void) => Peer

const asJson = <T>(values: T[]): T[] => JSON.parse(JSON.stringify(values))

/**
 * A socket for `@feathersjs/socketio-client` that needs no network, and behaves as socket.io does.
 * Messages travel as JSON and in order. Calls made while disconnected go out on reconnect, calls in
 * flight at a disconnect never settle, and missed events are not replayed. It starts connected.
 */
export class SimulatedSocket extends Emitter<DefaultEventsMap, DefaultEventsMap> {
  #accept: Accept
  #options: SimulatedSocketOptions
  #peer?: Peer
  #buffered: (() => void)[] = []
  #lastArrival = Promise.resolve()

  constructor(accept: Accept, options: SimulatedSocketOptions) {
    super()
    this.#accept = accept
    this.#options = options
    this.connect()
  }

  get connected() {
    return this.#peer !== undefined
  }

  connect() {
    if (this.#peer) return
    const peer = this.#accept({ ...this.#options.params }, (name, data) => {
      const [sent] = asJson([data])
      this.#travel(peer, () => this.receive(name, sent))
    })
    this.#peer = peer
    for (const send of this.#buffered.splice(0)) send()
    super.emit('connect')
  }

  /** Cuts the link, as a network fault does, until `connect()`. */
  disconnect() {
    if (!this.#peer) return
    this.#peer.close()
    this.#peer = undefined
    super.emit('disconnect', 'transport close')
  }

  /** Hands an event to the client now, as if it had just arrived. */
  receive(name: string, data: unknown) {
    this.#options.onEvent?.(name, data)
    super.emit(name, data)
  }

  /** Sends to the server. Nothing is emitted locally. */
  override emit(method: string, ...rest: unknown[]) {
    const ack = typeof rest.at(-1) === 'function' ? (rest.pop() as Ack) : undefined
    const onAnswer = ack && this.#options.onCall?.(method, String(rest[0]), asJson(rest.slice(1)))
    const args = asJson(rest)
    const send = () => {
      const peer = this.#peer!
      const reply: Ack = (...answer) => {
        const sent = asJson(answer) as typeof answer
        this.#travel(peer, () => {
          onAnswer?.(...sent)
          ack?.(...sent)
        })
      }
      this.#travel(peer, () => peer.receive(method, args, reply))
    }
    if (this.#peer) send()
    else this.#buffered.push(send)
    return this
  }

  /** Delivers after the latency and after every earlier message, unless the connection has ended. */
  #travel(peer: Peer, deliver: () => void) {
    const latency = this.#options.latency?.() ?? 0
    const delay = latency > 0 ? new Promise<void>((resolve) => setTimeout(resolve, latency)) : undefined
    this.#lastArrival = this.#lastArrival.then(() => delay)
    void this.#lastArrival.then(() => {
      if (this.#peer === peer) deliver()
    })
  }
}

/**
 * Gives `app` Feathers' own socket transport, with routing and channels, and returns a function that
 * opens a socket to it. Call it before registering services.
 */
export function serveSimulatedSockets(app: Application) {
  const listener: Events = new Emitter()
  const listening = Promise.resolve(listener)
  const socketMap = new WeakMap<RealTimeConnection, { emit: Parameters<Accept>[1] }>()
  app.configure(
    socketTransport({ done: listening, emit: 'emit', socketMap, getParams: (calls) => calls.connection }),
  )

  const accept: Accept = (params, push) => {
    const connection = { provider: 'socketio', headers: {}, ...params }
    const calls = Object.assign(new Emitter() as Events, { connection })
    socketMap.set(connection, { emit: push })
    void listening.then(() => listener.emit('connection', calls))
    return {
      receive: (method, args, ack) => calls.emit(method, ...args, ack),
      close: () => void listening.then(() => app.emit('disconnect', connection)),
    }
  }

  return (options: SimulatedSocketOptions = {}) => new SimulatedSocket(accept, options)
}
