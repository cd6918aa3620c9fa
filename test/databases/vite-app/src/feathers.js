import authentication from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'

/** What the test asks for in the page's address. */
export const settings = Object.fromEntries(new URL(globalThis.location.href).searchParams)

const connection =
  settings.transport === 'rest'
    ? rest(globalThis.location.origin).fetch(globalThis.fetch.bind(globalThis))
    : socketio(io({ transports: ['websocket'] }))

export const feathersClient = feathers().configure(connection).configure(authentication())
export const pinia = createPinia()
