// @vitest-environment happy-dom
import { expect, it, vi } from 'vitest'
import { createApp, h, ref } from 'vue'
import { FeathersFind, FeathersGet } from 'feathers-pinia-kit'
import { settle } from '../support/settle.js'
import { byRank, pass, range, rest, setUp, useFakeTime } from './support.js'

// Vue's first app starts a timer that waits for devtools. Here it is a real one, and so is not counted.
createApp({})
useFakeTime()

it('leaves no timer or request behind when it ends with a refresh, a retry or a debounce to come', async () => {
  const { page, theirs, failNext, calls } = setUp(25)
  const least = ref(0)
  const lists = [await page(byRank), await page({ rank: { $gt: least } }, { debounce: 500 })]
  failNext('find')
  await theirs.remove(1)
  await pass(10)
  await theirs.remove(2)
  least.value = 1
  await settle()
  expect(vi.getTimerCount()).toBeGreaterThan(0)

  for (const list of lists) list.stop()
  calls.length = 0
  expect(vi.getTimerCount()).toBe(0)
  await theirs.remove(3)
  await lists[0].find()
  await lists[0].next()
  await rest()
  expect(calls).toEqual([])
})

it('leaves no listener, timer or list behind after 1,000 mounts', { timeout: 120_000 }, async () => {
  const { api, tasks, theirs, client, socket, calls } = setUp(25)
  const listeners = () => [
    ...['connect', 'disconnect', 'tasks patched'].map((name) => (socket as any).listeners(name).length),
    client.listenerCount('login'),
  ]
  const before = listeners()
  /** Each list holds its own params, and so whatever keeps a list or its page alive keeps this too. */
  const markers: WeakRef<object>[] = []

  async function mountTen(round: number) {
    const lists = range(0, 9).map((at) => {
      const marker = () => {}
      markers.push(new WeakRef(marker))
      const params = { query: { rank: { $gt: round + at / 10 } }, marker }
      const props = { service: 'tasks', params, local: at === 0, infinite: at === 1 }
      return [
        h(FeathersFind as any, props, ({ items }: any) => items.length),
        h(FeathersGet as any, { service: 'tasks', id: 1, params: { marker } }),
      ]
    })
    const app = createApp(() => lists).use(api)
    app.mount(document.createElement('div'))
    if (round % 2) await settle()
    app.unmount()
  }
  for (const round of range(1, 100)) await mountTen(round)
  await settle()
  expect([listeners(), vi.getTimerCount()]).toEqual([before, 0])

  calls.length = 0
  await theirs.remove(2)
  await rest()
  expect(calls).toEqual([])
  expect(JSON.stringify(tasks.store.pagination).match(/"ids"/g)!.length).toBeLessThanOrEqual(100)

  // The engine may hold a closure for as long as it compiles it in the background.
  vi.useRealTimers()
  function retained() {
    globalThis.gc!()
    return markers.flatMap((marker, at) => (marker.deref() ? [at] : []))
  }
  await expect.poll(retained, { interval: 200, timeout: 20_000 }).toEqual([])
})
