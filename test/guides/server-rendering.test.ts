// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { useTestServer } from '../support/server.js'
import { loadGuide } from './support/app.js'

const server = await useTestServer()

it("renders a list with Vue's renderer, which the browser takes over with no request", async () => {
  const title = '</script><b>Plan</b>'
  await server.app.service('tasks').create({ title })
  const guide = { page: 'docs/server-rendering.md', heading: "With Vue's renderer", server }
  const { load, feathersClient } = await loadGuide(guide)
  const { render } = await load('src/entry-server.ts')
  document.body.innerHTML = await render(server.url)
  const texts = () => [...document.querySelectorAll('p, b')].map(({ textContent }) => textContent)
  expect(texts()).toEqual([title])

  await load('src/entry-client.ts')
  // A socket keeps its order, so any request of the list's would have come before this one.
  await feathersClient.service('users').get(1)
  expect(server.callsTo('find').map(({ provider }) => provider)).toEqual(['rest'])
  await server.app.service('tasks').patch(1, { title: 'Live' })
  await expect.poll(texts).toEqual(['Live'])
})
