import { once } from 'node:events'
import { connect, createServer, type AddressInfo } from 'node:net'
import { expect, it, onTestFinished } from 'vitest'
import { useTestServer } from '../support/server.js'
import { useBrowser } from './support/browser.js'
import { useFixtures } from './support/fixtures.js'

const server = await useTestServer()
const fixtures = await useFixtures(server)
const browser = await useBrowser()

/** A way to the server on which nothing moves until `opened` resolves. It holds up a write's CORS preflight. */
async function slowWire(opened: Promise<unknown>) {
  const proxy = createServer(async (near) => {
    near.on('error', () => {})
    onTestFinished(() => void near.destroy())
    await opened
    const far = connect(+new URL(server.url).port, '127.0.0.1').on('error', () => {})
    near.pipe(far).pipe(near)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void proxy.close())
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`
}

it('sends an undoable write over a slow REST connection, though its tab has closed', async () => {
  let onClosed = (_?: unknown) => {}
  const rest = await slowWire(new Promise((resolve) => (onClosed = resolve)))
  const tab = await browser.open(fixtures.url('last-writes', { rest }))
  await tab.getByRole('button', { name: 'Add' }).click()
  await tab.getByText('1 waiting').waitFor()

  await tab.once('close', onClosed).close({ runBeforeUnload: true })
  await expect.poll(() => server.db('tasks').where({ title: 'Last' })).toHaveLength(1)
})
