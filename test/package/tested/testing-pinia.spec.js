import { createTestingPinia } from '@pinia/testing'
import { createTestApi } from 'feathers-pinia-kit/testing'
import { expect, it, vi } from 'vitest'

const tables = { tasks: [{ id: 1, title: 'Plan' }] }

it('refuses a Pinia that stubs actions', () => {
  const pinia = createTestingPinia({ createSpy: vi.fn })
  expect(() => createTestApi(tables, { pinia })).toThrow(/Pass stubActions: false/)
})

it('works on a Pinia that only spies', async () => {
  const pinia = createTestingPinia({ createSpy: vi.fn, stubActions: false })
  const tasks = createTestApi(tables, { pinia }).api.service('tasks')
  expect(await tasks.get(1)).toMatchObject({ title: 'Plan' })
  expect(tasks.store.get).toHaveBeenCalledOnce()
})
