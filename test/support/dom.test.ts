// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { describe, expect, it } from 'vitest'
import { createApp } from 'vue'
import { transports } from './clients.js'
import { useTestServer } from './server.js'

const server = await useTestServer({ cities: 1 })

describe('a test with a DOM', () => {
  it('compiles templates', () => {
    const component = { template: '<p>{{ 1 + 1 }}</p>' }
    expect(mount(component).text()).toBe('2')
    expect(createApp({ ...component }).mount(document.createElement('div')).$el.textContent).toBe('2')
  })

  it.each(transports)('reaches the test server over $name', async ({ connect }) => {
    const client = await connect(server, { as: 'alice' })
    expect(await client.service('notes').create({ text: 'Mine' })).toMatchObject({ userId: 1 })
  })
})
