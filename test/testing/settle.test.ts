// @vitest-environment happy-dom
import { BadRequest, Unavailable } from '@feathersjs/errors'
import { enableAutoUnmount, mount } from '@vue/test-utils'
import { FeathersComponents, FeathersFind, useFeathers } from 'feathers-pinia-kit'
import { createTestApi } from 'feathers-pinia-kit/testing'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { ref } from 'vue'

enableAutoUnmount(afterEach)
afterEach(() => void vi.useRealTimers())

const tasks = ['A', 'B', 'C', 'D', 'E'].map((title, at) => ({ id: at + 1, title }))

const list = (attributes = '') => `
  <FeathersFind service="tasks" :query="{ ...filter, $sort: { title: 1 }, $limit: 2 }" ${attributes}
    v-slot="{ items, total, error }">
    <p>{{ items.map((it) => it.title).join('') }} of {{ total }} {{ error?.message }}</p>
  </FeathersFind>`

const form = (attributes = '') => `
  <FeathersGet service="tasks" :id="1" v-slot="{ item }">
    <FeathersFormWrapper v-if="item" :item="item" ${attributes} v-slot="{ clone, submit, error }">
      <input v-model="clone.title" /><button @click="submit" />{{ error?.message }}
    </FeathersFormWrapper>
  </FeathersGet>`

function render(template: string, afterCreate = () => {}) {
  const app = createTestApi({ tasks })
  afterCreate()
  const filter = ref({})
  const wrapper = mount(
    { template: `<div>${template}</div>`, setup: () => ({ filter }) },
    { global: { plugins: app.plugins } },
  )
  return { ...app, wrapper, filter, theirs: app.server.service('tasks') }
}

const fakeAll = () =>
  vi.useFakeTimers({
    toFake: [
      'setTimeout',
      'clearTimeout',
      'setInterval',
      'clearInterval',
      'setImmediate',
      'clearImmediate',
      'Date',
      'performance',
      'hrtime',
      'queueMicrotask',
    ],
  })
const nothing = () => {}

describe.each<[string, () => unknown, () => void]>([
  ['real timers', nothing, nothing],
  ['timers faked before', () => vi.useFakeTimers(), nothing],
  ['timers faked after', nothing, () => void vi.useFakeTimers()],
  ['even microtasks faked', fakeAll, nothing],
  ['only the date faked', () => vi.useFakeTimers({ toFake: ['Date'] }), nothing],
])('settle, with %s', (_, before, after) => {
  function start(template: string) {
    before()
    return render(template, after)
  }

  it('waits for answers, events and each refresh that follows', async () => {
    const { wrapper, settle, theirs } = start(list())
    await settle()
    expect(wrapper.text()).toBe('AB of 5')
    for (const [id, text] of [
      [1, 'BC of 4'],
      [2, 'CD of 3'],
      [3, 'DE of 2'],
    ] as const) {
      void theirs.remove(id)
      await settle()
      expect(wrapper.text()).toBe(text)
    }
  })

  it('waits for a slow hook', async () => {
    const { wrapper, settle, theirs } = start(list())
    theirs.hooks({ before: { find: [() => new Promise<void>((resolve) => setTimeout(resolve, 60))] } })
    await settle()
    expect(wrapper.text()).toBe('AB of 5')
  })

  it('resolves offline, and waits for the catching up afterwards', async () => {
    const { api, wrapper, settle, theirs, setOnline, calls } = start(list())
    await settle()
    setOnline(false)
    await theirs.remove(1)
    const saved = api.service('tasks').patch(3, { title: 'Ca' })
    await settle()
    expect([wrapper.text(), calls.length]).toEqual(['AB of 5', 1])
    setOnline(true)
    await settle()
    expect(wrapper.text()).toBe('BCa of 4')
    await saved
  })

  it('waits for the retries of a refresh, and ends when they do', async () => {
    const { wrapper, settle, theirs, failNext } = start(list())
    await settle()
    failNext('find')
    await theirs.remove(1)
    await settle()
    expect(wrapper.text()).toBe('BC of 4')
    theirs.hooks({ before: { find: [() => Promise.reject(new Unavailable('Down'))] } })
    await theirs.remove(2)
    await settle()
    expect(wrapper.text()).toContain('Down')
  })

  it("shows a form's refusal, and then its save", async () => {
    const { wrapper, settle, theirs, failNext } = start(form())
    await settle()
    await wrapper.get('input').setValue('Z')
    failNext(new BadRequest('Too short'))
    await wrapper.get('button').trigger('click')
    await settle()
    expect([wrapper.text(), (await theirs.get(1)).title]).toEqual(['Too short', 'A'])
    await wrapper.get('button').trigger('click')
    await settle()
    expect([wrapper.text(), (await theirs.get(1)).title]).toEqual(['', 'Z'])
  })

  it('leaves an undo window open', async () => {
    const { api, wrapper, settle, calls } = start(list())
    await settle()
    void api.service('tasks').remove(1, { undoable: 5000 }).catch(nothing)
    await settle()
    expect([wrapper.text(), calls.length]).toEqual(['B of 4', 1])
    api.dispose()
  })
})

describe("settle and the app's own delays", () => {
  async function type() {
    const app = render(list('debounce="60000"') + form(':autosave="60000"'))
    await app.settle()
    app.calls.length = 0
    app.filter.value = { id: 5 }
    await app.wrapper.get('input').setValue('Z')
    await app.settle()
    return { ...app, methods: () => app.calls.map(({ method }) => method).sort() }
  }

  it('ends them under real timers', async () => {
    const { methods, wrapper } = await type()
    expect([methods(), wrapper.text()]).toEqual([['find', 'patch'], 'E of 1'])
  })

  it('leaves them to a test that fakes timers', async () => {
    vi.useFakeTimers()
    const { methods, wrapper, settle } = await type()
    expect(methods()).toEqual([])
    vi.advanceTimersByTime(60_000)
    await settle()
    expect([methods(), wrapper.text()]).toEqual([['find', 'patch'], 'E of 1'])
  })
})

it('settle names a call that is never answered, and forgets it with the connection', async () => {
  const { settle, theirs, setOnline } = render(list())
  theirs.hooks({ before: { find: [() => new Promise<void>(nothing)] } })
  await expect(settle()).rejects.toThrow(/for the server to finish: find tasks/)
  setOnline(false)
  await expect(settle()).resolves.toBeUndefined()
})

it('useFeathers finds the latest test api outside a component', () => {
  const { api } = createTestApi({ tasks })
  expect(useFeathers().api).toBe(api)
})

it.each([
  ['a plugin', { plugins: [FeathersComponents] }],
  ['name', { plugins: [], components: { FeathersFind } as any }],
])('plugins give way to components that a test registers by %s', async (_, global) => {
  const warnHandler = vi.fn()
  const { plugins, settle } = createTestApi({ tasks })
  const wrapper = mount(
    { template: list(), data: () => ({ filter: {} }) },
    { global: { ...global, plugins: [...plugins, ...global.plugins], config: { warnHandler } } },
  )
  await settle()
  expect([wrapper.text(), warnHandler.mock.calls]).toEqual(['AB of 5', []])
})
