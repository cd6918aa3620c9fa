import authentication from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { createPiniaClient, type FeathersPiniaClient } from 'feathers-pinia-kit'
import { createOutbox } from 'feathers-pinia-kit/offline'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'
import { services, type Services } from './services'

const transport = socketio<Services>(io({ transports: ['websocket'] }))
const client = feathers<Services>().configure(transport).configure(authentication())
// A service with a custom method has to list its methods.
client.use('attachments', transport.service('attachments'), {
  methods: ['find', 'get', 'create', 'remove', 'download'],
})

export const pinia = createPinia()
export const api = createPiniaClient(client, {
  pinia,
  services,
  safeWrites: true,
  // Writes that wait for the connection outlast a reload.
  outbox: createOutbox(),
})

// This gives `useFeathers()` its types.
declare module 'feathers-pinia-kit' {
  interface Register {
    api: FeathersPiniaClient<typeof client>
  }
}
