import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { feathers, type ServiceMethods } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { computed, reactive, ref } from 'vue'
import type { DemoServer } from './server/app.js'
import type { Guest, Lot, Order, Post, Task, User } from './server/records.js'
import { createWireLog } from './wire-log.js'

export interface DemoServices {
  tasks: ServiceMethods<Task>
  users: ServiceMethods<User>
  posts: ServiceMethods<Post>
  lots: ServiceMethods<Lot>
  orders: ServiceMethods<Order>
  guests: ServiceMethods<Guest>
}

export interface LinkSettings {
  /** Milliseconds from a call to its answer. */
  latency: number
  /** Which calls the server refuses, with a 503. */
  failing: 'nothing' | 'writes' | 'everything'
  offline: boolean
}

/** One user's Feathers client, on a link to `server` that can be slowed, failed, cut and watched. */
export function createLink(server: DemoServer, { latency = 150, logged = true } = {}) {
  const log = createWireLog()
  const connected = ref(true)

  const settings: LinkSettings = reactive({
    latency,
    failing: 'nothing',
    offline: computed({
      get: () => !connected.value,
      set: (offline) => (offline ? socket.disconnect() : socket.connect()),
    }),
  })

  const fails = (method: string) =>
    settings.failing === 'writes' ? method !== 'find' && method !== 'get' : settings.failing === 'everything'

  const socket = server.openSocket({
    latency: () => settings.latency / 2,
    params: { fails },
    ...(logged && { onCall: log.addCall, onEvent: log.addEvent }),
  })
  socket.on('connect', () => (connected.value = true))
  socket.on('disconnect', () => {
    connected.value = false
    log.loseAnswers()
  })

  const client = feathers<DemoServices>()
  client.configure(socketio(socket as never))
  // Users share a page, so none of them may keep a token in its localStorage.
  client.configure(authentication({ storage: new MemoryStorage() }))

  function close() {
    // Otherwise the authentication client would try to sign in again.
    socket.off('disconnect').disconnect()
  }

  return { client, socket, settings, log, close }
}

export type Link = ReturnType<typeof createLink>
