import { feathers } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { createPiniaClient, FeathersFind, useForm } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { io } from 'socket.io-client'
import { createApp, h, type Component } from 'vue'
import { z } from 'zod'
import type { Meeting } from './meeting.js'

const params = new URLSearchParams(location.search)

const schema = z.object({
  title: z.string().min(3, 'Use three characters or more.'),
  seats: z.number().max(99, 'There are 99 seats.').nullable(),
})

export const useMeetingForm = (item: () => Meeting) => useForm(item, { schema })

/** An app that lists the latest meeting in `form`. The page's query string has the server and the `forms` option. */
export function createMeetingApp(form: Component) {
  const socket = io(params.get('server')!, { transports: ['websocket'] })
  const pinia = createPinia()
  const forms = JSON.parse(params.get('forms')!)
  const api = createPiniaClient(feathers().configure(socketio(socket)), { pinia, idField: 'id', forms })

  const rows = ({ items }: { items: Meeting[] }) =>
    items.map((item) =>
      h('section', { key: item.id, 'aria-label': `Meeting ${item.id}` }, [
        h(form, { item }),
        h('pre', JSON.stringify(item)),
      ]),
    )
  const query = { $sort: { id: -1 }, $limit: 1 }
  return createApp(() => h(FeathersFind as Component, { service: 'meetings', query }, { default: rows }))
    .use(pinia)
    .use(api)
}
