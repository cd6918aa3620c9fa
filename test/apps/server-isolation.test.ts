import type { EventEmitter } from 'node:events'
import { feathers } from '@feathersjs/feathers'
import { BaseModel, defineStore, useFeathersModel, useModel } from 'feathers-pinia-kit'
import { createPinia, setActivePinia } from 'pinia'
import { describe, expect, it } from 'vitest'
import type { Component } from 'vue'
import { memoryService } from '../support/memory-service.js'
import { settle } from '../support/settle.js'
import { render } from './render.js'
import { captureWarnings, range } from './support.js'

describe('many renders in one process', () => {
  /** A client whose answers are one user's, and come after a varying number of ticks. */
  function clientOf(name: string, ticks: number) {
    const client = feathers().use('tasks', memoryService([{ id: 1, title: `Task of ${name}` }], {}))
    client.service('tasks').hooks({
      after: {
        all: [
          async () => {
            for (let tick = 0; tick < ticks; tick++) await settle()
          },
        ],
      },
    })
    return client
  }

  class Task extends BaseModel {}
  const useTasks = defineStore({ servicePath: 'tasks', Model: Task, ssr: true })
  const fromSource = (useSource: () => unknown): Component => ({
    setup: () => ({ source: useSource() }),
    template: `<FeathersFind :service="source" v-slot="{ items }">{{ items[0].title }}</FeathersFind>`,
  })

  it.each([
    { name: 'the client', useSource: () => 'tasks' },
    { name: 'store.Model', useSource: () => useTasks().Model },
    {
      name: 'useModel',
      useSource: (client: any) =>
        useModel('Task', () =>
          useFeathersModel({ name: 'Task', service: client.service('tasks'), ssr: true }),
        ),
    },
  ])('never mix two users through $name', async ({ useSource }) => {
    const names = range(200).map((n) => (n % 2 ? 'Ann' : 'Ben'))

    const pages = await Promise.all(
      names.map((name, at) => {
        const client = clientOf(name, at % 7)
        return render(
          fromSource(() => useSource(client)),
          client,
        )
      }),
    )

    const owners = pages.map(({ html, state }) => (html + state).match(/(?<=Task of )\w+/g))
    expect(owners.map((found) => [...new Set(found)].join())).toEqual(names)
    expect(pages.every(({ html }) => html.includes('Task of'))).toBe(true)
  })

  it('warn of a Model that is used at module level', () => {
    const warnings = captureWarnings()
    setActivePinia(createPinia())
    const Shared = useFeathersModel({
      name: 'Shared',
      service: clientOf('Ann', 0).service('tasks'),
      ssr: true,
    })

    Shared.findInStore()

    expect(warnings).toEqual([expect.stringContaining('useModel')])
  })

  it('leave no listener on a shared client, and no store in memory', { timeout: 120_000 }, async () => {
    const client = clientOf('Ann', 0)
    const service = client.service('tasks') as unknown as EventEmitter
    const listeners = () =>
      [client as unknown as EventEmitter, service].map((it) =>
        it.eventNames().map((name) => [name, it.listenerCount(name)]),
      )
    const page = fromSource(() => 'tasks')
    const before = listeners()
    const stores: WeakRef<object>[] = []

    while (stores.length < 1000)
      stores.push(new WeakRef((await render(page, client)).api.service('tasks').store))
    await settle()
    gc!()

    expect(listeners()).toEqual(before)
    expect(stores.filter((store) => store.deref()).length).toBeLessThan(5)
  })
})
