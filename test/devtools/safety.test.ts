// @vitest-environment happy-dom
import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import type { Application } from '@feathersjs/feathers'
import { describe, expect, it } from 'vitest'
import { createSSRApp, h } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { FeathersDevtools } from 'feathers-pinia-kit/devtools'
import { form, list, openApp } from './support.js'

const TABS = ['Lists', 'Records', 'Writes', 'Events']

describe.each(TABS)('the %s tab', (tab) => {
  /** Brings the same data into a query, a record, a write and an event. */
  async function see(data: object) {
    const app = await openApp(list)
    await app.mine.patch(1, data)
    app.state.filter = data
    await app.settle()
    await app.press(tab)
    return app
  }

  it('shows markup as text', async () => {
    const { wrapper, shown } = await see({ title: '<img src=x>', '<hr>': 1 })
    await expect.poll(shown).toMatch(/<img src=x>.*<hr>/)
    expect(wrapper.findAll('img, hr')).toEqual([])
  })

  it('masks passwords and tokens, and does not find them by the filter', async () => {
    const { wrapper, shown, filterBy } = await see({
      password: 'hidden-1',
      login: { accessToken: 'hidden-2', api_key: 'hidden-3' },
      link: '/open?as=eyJhbGciOiJIUzI1NiJ9.hidden-4.hidden-5',
    })
    await expect.poll(shown).toContain('password: ••••••')
    expect(shown()).toContain('/open?as=••••••')
    expect(wrapper.html()).not.toMatch(/hidden-\d/)
    for (const secret of ['hidden-1', 'hidden-2', 'hidden-4']) {
      await filterBy('')
      await expect.poll(shown).toContain('password')
      await filterBy(secret)
      await expect.poll(shown).toBe('Nothing matches the filter.')
    }
  })
})

describe('long and circular values', () => {
  it('are cut short', async () => {
    const { mine, press, texts } = await openApp()
    const loop: Record<string, unknown> = {}
    loop.self = loop
    mine.createInStore({ id: 9, long: 'x'.repeat(1e6), many: Array(5000).fill(0), loop })
    await press('Records')
    expect(texts('td').slice(1)).toEqual([
      `"${'x'.repeat(160)}…"`,
      expect.stringMatching(/^\[0, .*… 4,980 more\]$/),
      '{ self: (circular) }',
    ])
  })
})

describe('the logs', () => {
  it('keep the newest lines', async () => {
    const { mine, state, settle, press, texts } = await openApp(list)
    for (let count = 1; count <= 210; count++) await mine.patch(1, { count })
    for (let id = 1; id <= 25; id++) {
      state.filter = { id }
      await settle()
    }
    for (const [tab, size] of [
      ['Writes', 200],
      ['Events', 200],
      ['Lists', 20],
    ] as const) {
      await press(tab)
      expect(texts('li'), tab).toHaveLength(size)
      if (tab !== 'Lists') expect(texts('li')[0]).toContain('count: 210')
    }
  })

  it.each(['Clear logs', 'signing out'])('are emptied by %s', async (way) => {
    const setupClient = (client: Application) =>
      client.configure(authentication({ storage: new MemoryStorage() }))
    const { api, server, mine, state, press, settle, shown } = await openApp(list, {
      options: { setupClient },
    })
    const session = async () => ({ accessToken: 'token', user: { id: 1 } })
    server.use('authentication', { create: session, remove: session })
    await api.authenticate({ strategy: 'local' })
    await mine.patch(5, { title: 'Private' })
    state.filter = { title: 'Private' }
    await settle()
    state.isListed = false
    await settle()
    const tabsThatTell = async () => {
      const telling = []
      for (const tab of ['Writes', 'Events', 'Lists']) {
        await press(tab)
        if (shown().includes('Private')) telling.push(tab)
      }
      return telling
    }
    expect(await tabsThatTell()).toHaveLength(3)

    await (way === 'Clear logs' ? press(way) : api.logout())
    await settle()
    expect(await tabsThatTell()).toEqual([])
  })
})

describe('an app with the panel', () => {
  async function play(tab?: string) {
    const setting = { options: { maxItems: 3 }, ...(!tab && { panel: '' }) }
    const { wrapper, state, mine, theirs, setOnline, settle, press, calls } = await openApp(
      list + form,
      setting,
    )
    const steps = [
      () => wrapper.get('#next').trigger('click'),
      () => theirs.create({ title: 'AA' }),
      () => mine.get(5),
      () => wrapper.get('#title').setValue('Z'),
      () => setOnline(false),
      () => wrapper.get('#save').trigger('click'),
      () => setOnline(true),
      () => (state.id = 2),
      () => (state.isListed = false),
      () => theirs.create([{ title: 'X' }, { title: 'Y' }]),
    ]
    const seen = []
    for (const step of steps) {
      await step()
      await settle()
      // A tab reads everything anew when it opens.
      if (tab) for (const title of [...TABS, tab]) await press(title)
      seen.push({ listed: wrapper.findAll('output').map((it) => it.text()), stored: [...mine.store.itemIds] })
    }
    wrapper.unmount()
    return { calls, seen }
  }

  it.each(TABS)('sends, shows and evicts the same as without it, with %s open', async (tab) => {
    const without = await play()
    expect(without.seen.at(-1)!.stored).toHaveLength(3)
    expect(await play(tab)).toEqual(without)
  })

  it('lets an evicted record be collected', async () => {
    const { mine, press, settle, shown } = await openApp('', { options: { maxItems: 1 } })
    await press('Records')
    const record = await mine.patch(1, { title: 'Gone' }).then((it) => new WeakRef(it))
    await expect.poll(shown).toContain('Gone')
    // Enough to push it out of the store's own log of changes.
    mine.store.addToStore(Array.from({ length: 7000 }, (_, at) => ({ id: at + 10 })))
    await settle()
    await expect.poll(() => (gc!(), record.deref())).toBeUndefined()
  })

  it('is left with no style sheet once the panel unmounts', async () => {
    const { state, settle } = await openApp(list)
    const sheets = () => document.head.querySelectorAll('style').length
    const before = sheets()
    state.hasPanel = false
    await settle()
    expect(sheets()).toBe(before - 1)
  })

  it('has no panel in a server render', async () => {
    expect(await renderToString(createSSRApp(() => h(FeathersDevtools, { open: true })))).toBe('<!---->')
  })
})
