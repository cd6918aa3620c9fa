import { beforeEach, describe, expect, it } from 'vitest'
import { apiFor, memoryStorage } from '../apps/support.js'
import { credentials, restClient } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { settle } from '../support/settle.js'
import { openForm } from './support.js'

const server = await useTestServer()
let storage: ReturnType<typeof memoryStorage>

async function visit(user?: 'alice' | 'bob') {
  const api = apiFor(await restClient(server, { auth: true }), {
    storage,
    services: { notes: { storeName: 'n' } },
  })
  if (user) await api.authenticate(credentials(user))
  return { api, open: () => openForm(api.service('notes').new({ text: '' }), { keep: 'note' }) }
}

beforeEach(async () => {
  storage = memoryStorage({ theme: 'dark' })
  const form = (await visit('alice')).open()
  form.clone.text = 'Secret'
  form.unmount()
  await expect.poll(() => storage.keys()).toHaveLength(2)
})

describe("a user's stored input", () => {
  it('waits until they have signed in', async () => {
    const { api, open } = await visit()
    const form = open()
    await settle()
    expect(form.clone.text).toBe('')
    await api.authenticate(credentials('alice'))
    expect(form.clone.text).toBe('Secret')
  })

  it('is removed unseen when another user opens the form', async () => {
    const form = (await visit('bob')).open()
    await settle()
    expect([form.clone.text, storage.keys()]).toEqual(['', ['theme']])
  })

  it.each([true, false])('goes with their logout (the form is open: %s)', async (isOpen) => {
    const { api, open } = await visit('alice')
    const form = isOpen ? open() : undefined
    if (form) form.clone.text += ' and more'
    await api.logout()
    form?.unmount()
    await settle()
    expect(storage.keys()).toEqual(['theme'])
  })
})
