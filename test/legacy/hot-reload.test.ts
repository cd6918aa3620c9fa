// @vitest-environment happy-dom
import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { NotAuthenticated } from '@feathersjs/errors'
import { createPiniaClient, useAuth, useDataStore, useService } from 'feathers-pinia-kit'
import { acceptHMRUpdate, defineStore } from 'pinia'
import { describe, expect, it } from 'vitest'
import { computed, ref } from 'vue'
import { freshPinia, idsOf, tasks, watchWarnings } from '../core/set-ups.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

const reload = (useOld: any, useNew: any) => acceptHMRUpdate(useOld, { data: {} })({ useNew })

describe('a hot reload of a setup store', () => {
  it('brings the new members, and keeps the records, the lists and one set of listeners', async () => {
    freshPinia()
    const { client, server, socket } = memoryApp({ tasks })
    const version = (number: number) =>
      defineStore('tasks', () => {
        const body = useService({ service: client.service('tasks'), debounceEventsTime: 0 })
        return {
          ...body,
          note: ref('none'),
          summary: computed(() => `${number}: ${body.items.value.length}`),
        }
      })
    const useFirst = version(1)
    const store = useFirst()
    const list = store.useFind({ query: { done: false } }, { paginateOn: 'server' })
    await settle()
    const task = store.getFromStore(1)!
    store.note = 'kept'

    for (const number of [2, 3]) reload(useFirst, version(number))
    await server.service('tasks').create({ id: 4, done: false })
    await task.clone({ title: 'Edited' }).save()
    await settle()

    expect([store.summary, store.note, idsOf(list.data.value)]).toEqual(['3: 3', 'kept', [1, 3, 4]])
    expect([store.getFromStore(1) === task, store.itemsById[1].title]).toEqual([true, 'Edited'])
    expect(socket.listeners('tasks patched')).toHaveLength(1)
  })

  it('keeps the records of a data store', () => {
    freshPinia()
    const version = () => defineStore('tags', () => useDataStore())
    const useFirst = version()
    const store = useFirst()
    const tag = store.createInStore({ id: 1 })
    const found = store.findInStore()
    reload(useFirst, version())
    store.createInStore({ id: 2 })
    expect([store.getFromStore(1).value === tag, idsOf(found.data)]).toEqual([true, [1, 2]])
  })
})

describe('a hot reload of the auth store', () => {
  function prepare() {
    const warnings = watchWarnings()
    const app = memoryApp({ users: [{ id: 1, name: 'Ann' }] })
    const answer = { accessToken: 'token', user: { id: 1, name: 'Ann' } }
    app.server.use('authentication', {
      create: async ({ password }: any) =>
        password === 'wrong' ? Promise.reject(new NotAuthenticated()) : answer,
      remove: async () => answer,
    })
    const client = app.client.configure(authentication({ storage: new MemoryStorage() }))
    const api = createPiniaClient(client, { pinia: freshPinia() })
    const version = (number: number) =>
      defineStore('auth', () => ({ ...useAuth({ api, servicePath: 'users' }), version: () => number }))
    const useFirst = version(1)
    const auth = useFirst()
    const read = () => [auth.isAuthenticated, auth.isInitDone, auth.userId, auth.user?.name, auth.version()]
    return { auth, read, warnings, reloadAuth: () => reload(useFirst, version(2)) }
  }

  it('leaves a signed-out user able to sign in and out', async () => {
    const { auth, read, warnings, reloadAuth } = prepare()
    await auth.reAuthenticate()
    await auth.authenticate({ strategy: 'local', password: 'wrong' }).catch(() => {})
    reloadAuth()
    expect(read()).toEqual([false, true, null, undefined, 2])
    await auth.getPromise()
    await auth.authenticate({ strategy: 'local' })
    expect(read()).toEqual([true, true, 1, 'Ann', 2])
    await auth.logout()
    expect([read(), warnings()]).toEqual([[false, true, null, undefined, 2], ''])
  })

  it('leaves a user who has logged out able to sign in, however often it comes', async () => {
    const { auth, read, reloadAuth } = prepare()
    await auth.authenticate({ strategy: 'local' })
    await auth.logout()
    const shown = computed(read)
    expect(shown.value).toEqual([false, false, null, undefined, 1])
    reloadAuth()
    reloadAuth()
    await settle()
    expect([shown.value, auth.error]).toEqual([[false, false, null, undefined, 2], null])
    await auth.authenticate({ strategy: 'local' })
    expect(shown.value).toEqual([true, false, 1, 'Ann', 2])
  })

  it('leaves a signed-in user signed in', async () => {
    const { auth, read, reloadAuth } = prepare()
    await auth.authenticate({ strategy: 'local' })
    reloadAuth()
    expect(read()).toEqual([true, false, 1, 'Ann', 2])
    expect((await auth.getPromise())?.accessToken).toBe('token')
    await auth.logout()
    expect(read()).toEqual([false, false, null, undefined, 2])
  })
})
