// @vitest-environment happy-dom
import { associateGet, useFeathers } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import type { Component } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { createPage, render } from './render.js'
import { captureWarnings } from './support.js'

const MARKUP = '</script><b>bold</b>'
const tables = {
  tasks: [
    { id: 1, title: 'Plan', due: '2026-03-01T00:00:00.000Z' },
    { id: 2, title: MARKUP },
    { id: 3, title: 'Ship' },
  ],
  users: [{ id: 1, name: 'Ann' }],
}
const paginate = { default: 10, max: 10 }

const list = `<FeathersFind service="tasks" :params="{ query: { $sort: { id: 1 }, $limit: 2 } }" v-slot="{ items, total, isPending }">
  <p v-for="task in items" :key="task.__key">{{ task.title }};</p><i>{{ total }} {{ isPending }};</i>
</FeathersFind>`
const get = `<FeathersGet service="users" :id="1" v-slot="{ item, isPending }"><p>{{ item?.name }} {{ isPending }};</p></FeathersGet>`
const count = `<FeathersCount service="tasks" v-slot="{ total }"><p>{{ total }};</p></FeathersCount>`
const form = `<FeathersGet service="tasks" :id="3" v-slot="{ item }">
  <FeathersFormWrapper :item="item" v-slot="{ clone, isDirty }"><p>{{ clone.title }} {{ isDirty }};</p></FeathersFormWrapper>
</FeathersGet>`

const notFound = `<FeathersGet service="users" :id="9" v-slot="{ error, isPending }"><p>{{ error?.code }} {{ isPending }};</p></FeathersGet>`
const pastTheEnd = `<FeathersFind service="tasks" :query="{ $skip: 20, $limit: 2 }" v-slot="{ items }"><p>{{ items[0]?.title }};</p></FeathersFind>`
const newRecord = `<FeathersFormWrapper service="tasks"><p>New;</p></FeathersFormWrapper>
<FeathersFind service="tasks" local temps v-slot="{ total }"><p>{{ total }};</p></FeathersFind>`

const tempCount = `<FeathersCount service="tasks" local><p>{{ Object.keys($pinia.state.value['service:tasks'].tempsById).length }};</p></FeathersCount>`

const pageOf = (...parts: string[]): Component => ({ template: `<div>${parts.join('')}</div>` })

function hydrate(
  page: Component,
  client: any,
  { html, state }: { html: string; state: string },
  config = {},
) {
  const root = Object.assign(document.createElement('div'), { innerHTML: html })
  const pinia = createPinia()
  pinia.state.value = JSON.parse(state)
  const { app, api } = createPage(page, client, pinia, config)
  app.mount(root)
  onTestFinished(() => {
    app.unmount()
    api.dispose()
  })
  return { root, api: api as any }
}

afterEach(() => void vi.useRealTimers())

describe('a server render', () => {
  it.each([
    { name: 'list', parts: [list], text: `Plan;${MARKUP};3 false;` },
    { name: 'get', parts: [get], text: 'Ann false;' },
    { name: 'count', parts: [count], text: '3;' },
    { name: 'form', parts: [form], text: 'Ship false;' },
    { name: 'get that finds nothing', parts: [notFound], text: '404 false;' },
    { name: 'page past the end', parts: [pastTheEnd], text: 'Ship;' },
    { name: 'form on a new record', parts: [newRecord], text: 'New;1;' },
    { name: 'count of tempsById', parts: [newRecord, tempCount], text: 'New;1;1;' },
    { name: 'page with each twice', parts: [get, count, get, count], text: 'Ann false;3;Ann false;3;' },
  ])('of a $name hydrates with no mismatch and no request', async ({ parts, text }) => {
    const warnings = captureWarnings()
    const { client, connect, calls } = memoryApp(tables, { paginate })
    const rendered = await render(pageOf(...parts), client)
    calls.length = 0

    const { root } = hydrate(pageOf(...parts), connect().client, rendered)
    await settle()

    expect(rendered.html).not.toContain(MARKUP)
    expect([root.textContent, warnings, calls]).toEqual([text, [], []])
  })

  it('awaits requests that depend on each other or are made by hand, and none is repeated', async () => {
    const page = {
      template:
        '<p>{{ task.data?.title }} {{ user.data?.name }} {{ list.data.length }} {{ list.isPending }}</p>',
      setup() {
        const { api } = useFeathers<any>()
        const task = api.service('tasks').useGet(1, { immediate: false })
        const user = api.service('users').useGet(() => task.data?.id)
        const list = api.service('tasks').useFind({ query: { id: { $gt: 1 } } })
        void task.get()
        void list.find()
        return { task, user, list }
      },
    }
    const warnings = captureWarnings()
    const { client, connect, calls } = memoryApp(tables, { paginate })
    const rendered = await render(page, client)
    calls.length = 0

    const { root } = hydrate(page, connect().client, rendered)
    await settle()

    expect([rendered.html, root.textContent, warnings, calls]).toEqual([
      '<p>Plan Ann 2 false</p>',
      'Plan Ann 2 false',
      [],
      [],
    ])
  })

  it('goes on live in the browser, with instances that the Model has converted', async () => {
    const config = {
      setupInstance: (task: any) => Object.assign(task, task.due && { due: new Date(task.due) }),
    }
    const { client, connect, server } = memoryApp(tables, { paginate })
    const { root, api } = hydrate(
      pageOf(list),
      connect().client,
      await render(pageOf(list), client, config),
      config,
    )

    await server.service('tasks').remove(2)

    await expect.poll(() => root.textContent).toBe('Plan;Ship;2 false;')
    expect(api.service('tasks').getFromStore(1).value.due).toEqual(new Date('2026-03-01'))
  })

  it('is trusted once: the next list to open that page checks it', async () => {
    const { client, connect, calls } = memoryApp(tables, { paginate })
    const { state } = await render(pageOf(list), client)
    const { api } = hydrate(pageOf(), connect().client, { html: '<div></div>', state })
    const open = () =>
      api.service('tasks').useFind({ query: { $sort: { id: 1 }, $limit: 2 } }, { paginateOn: 'server' })
    calls.length = 0

    open().stop()
    await settle()
    expect(calls).toEqual([])

    await open().request
    expect(calls).toHaveLength(1)
  })

  it('is checked in the background once it is more than a minute old', async () => {
    vi.useFakeTimers()
    const warnings = captureWarnings()
    const { client, connect, server } = memoryApp(tables, { paginate })
    const rendered = await render(pageOf(get, count), client)
    await server.service('users').patch(1, { name: 'Anna' })
    await server.service('tasks').remove(1)
    await vi.advanceTimersByTimeAsync(61_000)

    const { root } = hydrate(pageOf(get, count), connect().client, rendered)
    expect(root.textContent).toBe('Ann false;3;')
    await vi.advanceTimersByTimeAsync(1000)

    expect([root.textContent, warnings]).toEqual(['Anna false;2;', []])
  })

  it('shows the associations that were embedded, on both sides', async () => {
    const warnings = captureWarnings()
    const setupInstance = (task: any) =>
      associateGet(task, 'owner', { Model: 'users', getId: (it: any) => it.userId })
    const config = { services: { tasks: { setupInstance } } }
    const page = pageOf(
      `<FeathersGet service="tasks" :id="1" v-slot="{ item }">{{ item.owner.name }}</FeathersGet>`,
    )
    const { client, connect } = memoryApp({
      ...tables,
      tasks: [{ id: 1, userId: 1, owner: tables.users[0] }],
    })

    const { root } = hydrate(page, connect().client, await render(page, client, config), config)

    expect([root.textContent, warnings]).toEqual(['Ann', []])
  })

  it('renders the error of a request that fails, and leaves no timer', async () => {
    const { client, failNext } = memoryApp(tables, { paginate })
    const failing = `<FeathersFind service="users" v-slot="{ error }">{{ error?.code }}</FeathersFind>`
    failNext({ path: 'users', method: 'find' })
    vi.useFakeTimers()

    const { html } = await render(pageOf(failing, list, get, count, form), client, { syncWithStorage: true })

    expect(html).toContain('500')
    expect(vi.getTimerCount()).toBe(0)
  })
})
