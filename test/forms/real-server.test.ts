// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { createPiniaClient, FeathersComponents } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it, onTestFinished } from 'vitest'
import { credentials, socketClient, transports } from '../support/clients.js'
import { useTestServer } from '../support/server.js'
import { openForm } from './support.js'

const server = await useTestServer({ cities: 1 })
const [city] = server.cities

function apiOf(client: any): any {
  const api = createPiniaClient(client, { pinia: createPinia(), idField: 'id' })
  onTestFinished(() => api.dispose())
  return api
}

describe.each(transports)('a form over $name', ({ connect }) => {
  it("shows Ajv's findings by path, and saves once they are mended", async () => {
    const record = await apiOf(await connect(server))
      .service('cities')
      .get(city.id)
    const form = openForm(record)
    Object.assign(form.clone, { name: '', location: { lat: 'north' }, mayor: 'Nobody' })
    await form.submit()
    expect(form.errors).toEqual({
      name: 'must NOT have fewer than 1 characters',
      'location.lat': 'must be number',
      'location.lon': "must have required property 'lon'",
      mayor: 'must NOT have additional properties',
    })
    expect({ ...record }).toEqual(city)

    form.clone.name = 'Renamed'
    delete form.clone.location
    delete form.clone.mayor
    await form.save()
    expect(form.errors).toEqual({})
    expect(await server.db('cities')).toEqual([{ ...city, name: 'Renamed', location: null }])
  })

  it("names a missing field of a new record, then creates it once and takes the server's defaults", async () => {
    const form = openForm(
      apiOf(await connect(server))
        .service('tasks')
        .new({}),
    )
    await form.submit()
    expect(form.errors).toEqual({ title: "must have required property 'title'" })
    Object.assign(form.clone, { title: 'New', due: new Date(0) })
    await Promise.all([form.submit(), form.submit()])
    expect(await server.db('tasks')).toHaveLength(1)
    expect(form.clone).toMatchObject({ id: 1, done: false, due: new Date(0) })
    expect([form.isDirty, form.conflicts]).toEqual([false, {}])
  })
})

describe('a form whose socket drops during a save', () => {
  it('keeps the input, and is clean once it learns that the save happened', async () => {
    const form = openForm(
      await apiOf(await socketClient(server))
        .service('cities')
        .get(city.id),
    )
    const [gate, events] = [server.holdAnswer('patch'), server.holdEvents()]
    form.clone.name = 'Renamed'
    const submitting = form.submit()
    await gate.reached
    server.dropSockets()
    events.drop()
    await submitting
    expect([form.clone.name, form.error.name]).toEqual(['Renamed', 'OutcomeUnknown'])
    await expect.poll(() => form.isDirty).toBe(false)
    expect(server.callsTo('patch')).toHaveLength(1)
  })
})

describe('after a change of user', () => {
  it('no form shows or saves what the first one typed', async () => {
    const api = apiOf(await socketClient(server, { as: 'alice' }))
    const form = openForm(await api.service('cities').get(city.id), { autosave: 60_000 })
    const clone = form.clone
    clone.name = 'Private'
    await api.logout()
    await api.authenticate(credentials('bob'))
    const record = await api.service('cities').get(city.id)
    expect(form.clone).toBeNull()
    form.unmount()
    clone.commit()
    await expect(clone.save()).rejects.toMatchObject({ name: 'Cancelled' })
    expect([record.name, server.callsTo('patch')]).toEqual([city.name, []])
  })

  it('a form for new records starts empty', async () => {
    const api = apiOf(await socketClient(server, { as: 'alice' }))
    const template = `<FeathersFormWrapper service="notes" v-slot="{ clone }"><input v-model="clone.text"></FeathersFormWrapper>`
    const page = mount(
      { template: `<div>${template}</div>` },
      { global: { plugins: [api, FeathersComponents] } },
    )
    await page.get('input').setValue('Private')
    await api.logout()
    await expect.poll(() => page.get('input').element.value).toBe('')
    page.unmount()
  })
})
