import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { feathers, type HookContext } from '@feathersjs/feathers'
import { koa } from '@feathersjs/koa'
import socketio from '@feathersjs/socketio'
import { afterAll, beforeEach } from 'vitest'
import { memoryService } from '../../support/memory-service.js'
import { watchCalls } from '../../support/calls.js'
import { meeting, type Meeting } from './meeting.js'

function trimTitle({ data }: HookContext) {
  if (data.title) data.title = data.title.trim()
}

/** Serves one meeting over socket.io, afresh for each test of a file. It trims titles. */
export async function useMeetingServer() {
  const app = koa(feathers()).configure(socketio({ cors: { origin: true } }))
  const watcher = watchCalls()
  app.use('meetings', memoryService([meeting], { paginate: { default: 10, max: 10 } }))
  app.hooks({ around: { all: [watcher.hook] } })
  app.on('connection', (connection) => app.channel('everybody').join(connection))
  app.publish(() => app.channel('everybody'))
  const meetings = app.service('meetings').hooks({ before: { patch: [trimTitle] } })

  const http = await app.listen(0, '127.0.0.1')
  if (!http.listening) await once(http, 'listening')
  beforeEach(async () => {
    watcher.reset()
    await meetings.remove(null)
    await meetings.create(structuredClone(meeting))
  })
  afterAll(() => app.io.close())

  return {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}`,
    ...watcher.controls,
    /** Write here to act as another user. */
    meetings,
    stored: (): Promise<Meeting> => meetings.get(meeting.id),
    patches: () => watcher.controls.callsTo('patch').map(({ data }) => data),
  }
}

export type MeetingServer = Awaited<ReturnType<typeof useMeetingServer>>
