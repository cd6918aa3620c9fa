import { createPiniaClient, useForm } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { effectScope, ref, shallowRef } from 'vue'
import type { Line, Row, Setup } from './network.js'
import { createTraits } from './traits.js'

const $sort = { rank: 1, id: 1 }

/** Between them, the users' pages are first, later, filtered, whole and empty ones, and a count. */
const QUERIES: Record<string, Record<string, unknown>[]> = {
  ann: [{ done: false, $sort, $limit: 2 }, { $sort }],
  bob: [
    { $sort, $limit: 2, $skip: 2 },
    { done: true, $sort },
  ],
  cy: [
    { rank: { $gte: 2 }, $sort: { rank: -1, id: 1 }, $limit: 3 },
    { done: false, $limit: 0 },
  ],
}

export const NAMES = Object.keys(QUERIES)

/** `done` or `open`, or a rank. */
const changeOf = (word: string) => (isNaN(+word) ? { done: word === 'done' } : { rank: +word })

let nameCount = 0
const newRow = (word: string) => ({ name: `new${++nameCount}`, rank: 0, done: false, ...changeOf(word) })

/** The writes that a user makes through a store, and an outsider on the server's own service. */
export const writesOn = (service: any, params: object, extras: object = {}) => ({
  create: (change: string) => service.create({ ...newRow(change), ...extras }, params),
  patch: (id: string, change: string) => service.patch(+id, { ...changeOf(change), ...extras }, params),
  update: (id: string, change: string) => service.update(+id, { ...newRow(change), ...extras }, params),
  remove: (id: string) => service.remove(+id, params),
  patchAll: (rank: string, change: string) =>
    service.patch(null, { ...changeOf(change), ...extras }, { ...params, query: { rank: { $lte: +rank } } }),
})

/** An app with two open pages, a get and a form, and what its user can do. */
export function createUser(line: Line, client: any, { stamp, traits }: Setup) {
  const { extras } = createTraits(traits)
  /** All that the store has ever written to storage. */
  const saved: string[] = []
  const storage = {
    getItem: () => null,
    setItem: (_: string, text: string) => void saved.push(text),
    removeItem() {},
  }
  const persistence = traits?.includes('secret field') ? { syncWithStorage: true, storage } : {}
  const versionField = stamp === 'versionField' ? 'rev' : undefined
  const api = createPiniaClient(client, { pinia: createPinia(), idField: 'id', versionField, ...persistence })
  const rows: any = api.service('rows')
  const scope = effectScope()
  const watchedId = ref(1)
  const edited = shallowRef<any>(null)
  const { pages, watched, form } = scope.run(() => ({
    pages: QUERIES[line.name].map((query) => ({
      query,
      list: rows.useFind({ query }, { paginateOn: 'server' }),
    })),
    watched: rows.useGet(watchedId),
    form: useForm<Row>(edited),
  }))!

  const writes = {
    ...writesOn(rows, {}, extras),
    eagerCreate: writesOn(rows, { eager: true }, extras).create,
    eagerPatch: writesOn(rows, { eager: true }, extras).patch,
    eagerRemove: writesOn(rows, { eager: true }).remove,
    save(change: string) {
      const { clone, isNew, error } = form
      // To save again a new record that may exist is the user's own second create.
      if (!clone.value || (isNew.value && error.value && !error.value.code)) return
      Object.assign(clone.value, changeOf(change), extras)
      return form.submit()
    },
  }

  const reads = {
    get: (id: string) => rows.get(+id),
    find: () => rows.find({ query: { $sort } }),
    refresh: () => pages[0].list.find(),
    next: () => pages[0].list.next(),
    prev: () => pages[0].list.prev(),
    watch: (id: string) => void (watchedId.value = +id),
    edit(id: string) {
      edited.value = id === 'new' ? rows.new(newRow('1')) : rows.store.getFromStore(+id)
      // A record that was not open during an outage stays as it was until something fetches it.
      // So does one that a write has brought into the store, though reads would hide it.
      const mayBeStale = line.wasCut || traits?.includes('hidden filter')
      if (mayBeStale && id !== 'new') return rows.get(+id)
    },
  }

  const unmount = () => scope.stop()

  function close() {
    unmount()
    api.dispose()
  }

  return { line, rows, saved, pages, watched, watchedId, form, edited, writes, reads, unmount, close }
}

export type User = ReturnType<typeof createUser>
