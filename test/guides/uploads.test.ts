// @vitest-environment happy-dom
// test/databases/deploying.test.ts adds the service and its size limits to a generated server.
import { feathers } from '@feathersjs/feathers'
import { koa } from '@feathersjs/koa'
import socketio from '@feathersjs/socketio'
import { once } from 'node:events'
import { existsSync, rmSync, writeFileSync } from 'node:fs'
import { get, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { expect, it, onTestFinished, vi } from 'vitest'
import { HOST } from '../cluster/support/processes.js'
import { watchCalls } from '../support/calls.js'
import { memoryService } from '../support/memory-service.js'
import { openComponent } from './support/app.js'
import { codeOf, newFolder } from './support/guide.js'

const page = 'docs/uploads.md'

async function startServer() {
  const folder = newFolder()
  const files = resolve(folder, 'files')
  vi.stubEnv('UPLOADS_FOLDER', files)
  writeFileSync(resolve(folder, 'uploads.js'), codeOf(page, 'The server', 'js'))
  const { uploads } = await import(/* @vite-ignore */ resolve(folder, 'uploads.js'))

  const app = koa(feathers()).configure(socketio()).configure(uploads)
  const tasks = [1, 2].map((id) => ({ id, title: `Task ${id}`, done: false }))
  app.use('tasks', memoryService(tasks))
  const watcher = watchCalls()
  app.hooks({ around: { all: [watcher.hook] } })
  const http = await app.listen(0, HOST)
  if (!http.listening) await once(http, 'listening')
  onTestFinished(async () => {
    http.closeAllConnections()
    await app.io.close()
    rmSync(folder, { recursive: true })
  })
  return { ...watcher.controls, app, files, url: `http://${HOST}:${(http.address() as AddressInfo).port}` }
}

async function openForm() {
  const server = await startServer()
  const app = await openComponent({ page, heading: 'The form', server }, 'src/TaskForm.vue', { id: 1 })
  await expect.poll(() => app.texts('button')).toEqual(['Save'])

  async function choose(file: File) {
    const input = app.screen.get<HTMLInputElement>('[type=file]')
    const transfer = new DataTransfer()
    transfer.items.add(file)
    input.element.files = transfer.files
    await input.trigger('change')
  }
  const title = () => app.screen.get<HTMLInputElement>('input:not([type])')
  return { ...app, server, choose, title }
}

/** happy-dom's `fetch` would apply CORS, which a link does not. */
async function download(url: string) {
  const [response] = (await once(get(url), 'response')) as [IncomingMessage]
  return { headers: response.headers, bytes: await buffer(response) }
}

it('uploads a file, saves only its id, and downloads the same bytes', async () => {
  const { server, screen, choose, texts } = await openForm()
  const bytes = Uint8Array.from({ length: 256 }, (_, index) => index)
  await choose(new File([bytes], '../Café, 50% #1.html', { type: 'text/html' }))
  await expect.poll(() => texts('a, button')).toEqual(['Download', 'Save'])
  await screen.get('form').trigger('submit')

  const attachment = expect.stringMatching(/^[\da-f-]{36}\/\.\.%2FCaf%C3%A9%2C%2050%25%20%231\.html$/)
  await expect.poll(() => server.callsTo('patch').map(({ data }) => data)).toEqual([{ attachment }])
  const downloaded = await download(screen.get('a').attributes('href')!)
  expect(downloaded.bytes).toEqual(Buffer.from(bytes))
  expect(downloaded.headers).toMatchObject({
    'content-disposition': 'attachment',
    'content-type': 'application/octet-stream',
  })
})

it('refuses a large file before sending it', async () => {
  const { server, choose, texts } = await openForm()
  await choose(new File([new Uint8Array(5_000_001)], 'large.bin'))
  await expect.poll(() => texts('[role=alert]')).toEqual(['Choose a file of 5 MB or less.'])
  expect(server.calls.map(({ path }) => path)).toEqual(['tasks'])
  expect(existsSync(server.files)).toBe(false)
})

it('keeps the typed text when an upload fails', async () => {
  const { server, choose, title, texts, button } = await openForm()
  await title().setValue('Typed')
  const gate = server.holdRequest({ path: 'uploads' })
  await choose(new File(['Hello'], 'hello.txt'))
  await gate.reached
  expect(button('Uploading…').element.disabled).toBe(true)

  gate.fail(new Error('The disk is full'))
  await expect.poll(() => texts('[role=alert]')).toEqual(['The disk is full'])
  expect([title().element.value, button('Save').element.disabled]).toEqual(['Typed', false])
})

it('does not attach the file to a task that the form has moved on to', async () => {
  const { server, wrapper, choose, title, texts } = await openForm()
  const gate = server.holdRequest({ path: 'uploads' })
  await choose(new File(['Hello'], 'hello.txt'))
  await gate.reached
  await wrapper.setProps({ id: 2 })
  await expect.poll(() => title().element.value).toBe('Task 2')
  gate.release()
  await expect.poll(() => texts('a, button')).toEqual(['Save'])
})
