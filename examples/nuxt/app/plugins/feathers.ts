import authentication from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import rest from '@feathersjs/rest-client'
import socketio from '@feathersjs/socketio-client'
import { OFetch } from 'feathers-pinia-kit/ofetch'
import { io } from 'socket.io-client'

/** The token is kept in a cookie, so that a server render can sign in too. */
function cookieStorage() {
  const token = useCookie<string | null>('feathers-jwt', { sameSite: 'strict' })
  return {
    getItem: () => token.value,
    setItem: (_key: string, value: string) => void (token.value = value),
    removeItem: () => void (token.value = null),
  }
}

// On the server this runs for each request, so no two users share a client or a store.
export default defineNuxtPlugin(async ({ vueApp }) => {
  const { apiUrl } = useRuntimeConfig().public
  const transport = import.meta.server
    ? rest(apiUrl).fetch($fetch, OFetch)
    : socketio(io(apiUrl, { transports: ['websocket'] }))
  const client = feathers()
    .configure(transport)
    .configure(authentication({ storage: cookieStorage() }))

  vueApp.use(createPiniaClient(client, { pinia: usePinia(), idField: 'id', ssr: import.meta.server }))
  await useAuthStore().reAuthenticate()
})
