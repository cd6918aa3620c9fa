import { MethodNotAllowed, NotFound } from '@feathersjs/errors'
import type { Application, RealTimeConnection } from '@feathersjs/feathers'
import { socket as socketTransport } from '@feathersjs/transport-commons'
import { Emitter, type DefaultEventsMap } from '@socket.io/component-emitter'
import { snapshot, transmit } from './wire.js'

type Ack = (error: { message: string } | null, result?: unknown) => void
type Events = Emitter<DefaultEventsMap, DefaultEventsMap>

export interface SimulatedSocketOptions {
  /** Milliseconds that a message takes one way. At 0 no timer is used, only promises. */
  latency?: () => number
  /** No message travels before this has resolved. */
  started?: Promise<void>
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
  #lastArrival: Promise<unknown>

  constructor(accept: Accept, options: SimulatedSocketOptions) {
    super()
    this.#accept = accept
    this.#options = options
    this.#lastArrival = options.started ?? Promise.resolve()
    this.connect()
  }

  get connected() {
    return this.#peer !== undefined
  }

  connect() {
    if (this.#peer) return
    const peer = this.#accept({ ...this.#options.params }, (name, data) => {
      this.#travel(peer, transmit([data]), ([sent]) => this.receive(name, sent))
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
    const onAnswer = ack && this.#options.onCall?.(method, String(rest[0]), snapshot(rest.slice(1)))
    const args = transmit(rest)
    const send = () => {
      const peer = this.#peer!
      const reply: Ack = (...answer) => {
        this.#travel(peer, transmit(answer), (sent) => {
          onAnswer?.(...(sent as typeof answer))
          ack?.(...(sent as typeof answer))
        })
      }
      this.#travel(peer, args, (sent) => peer.receive(method, sent, reply))
    }
    if (this.#peer) send()
    else this.#buffered.push(send)
    return this
  }

  /** Delivers after the latency and after every earlier message, unless the connection has ended. */
  #travel(peer: Peer, message: unknown[] | Promise<unknown[]>, deliver: (message: unknown[]) => void) {
    const latency = this.#options.latency?.() ?? 0
    const delay = latency > 0 ? new Promise<void>((resolve) => setTimeout(resolve, latency)) : undefined
    const arrival = this.#lastArrival.then(() => delay?.then(() => message) ?? message)
    this.#lastArrival = arrival
    void arrival.then((arrived) => {
      if (this.#peer === peer) deliver(arrived)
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

  /** A real server never answers a method that none of its services has, which would leave a test hanging. */
  const refusalOf = (method: string, path: string) =>
    app.lookup(path)
      ? new MethodNotAllowed(`Method '${method}' not allowed on service '${path}'`)
      : new NotFound(`Service '${path}' not found`)

  const accept: Accept = (params, push) => {
    const connection = { provider: 'socketio', headers: {}, ...params }
    const calls = Object.assign(new Emitter() as Events, { connection })
    socketMap.set(connection, { emit: push })
    void listening.then(() => listener.emit('connection', calls))
    return {
      receive(method, args, ack) {
        if (calls.hasListeners(method)) calls.emit(method, ...args, ack)
        else ack(refusalOf(method, String(args[0])).toJSON())
      },
      close: () => void listening.then(() => app.emit('disconnect', connection)),
    }
  }

  return (options: SimulatedSocketOptions = {}) => new SimulatedSocket(accept, options)
}
