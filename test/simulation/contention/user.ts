import { createPiniaClient, useForm, useSyncStatus, type UnsavedWrite } from 'feathers-pinia-kit'
import { createOutbox } from 'feathers-pinia-kit/offline'
import { createPinia } from 'pinia'
import { effectScope, shallowRef } from 'vue'
import { restClient, socketClient, type Link } from '../support/links.js'
import type { Log } from '../support/play.js'
import { valuesOf, type Entry, type Ledger, type Row } from './ledger.js'
import { newRow, type Server, type Setup } from './server.js'

interface Surroundings {
  setup: Setup
  server: Server
  ledger: Ledger
  log?: Log
}

const UNDO_MS = 500

/** Someone with a list and a form. Only `stored` outlasts a reload. */
export function createUser(name: string, { setup, server, ledger, log }: Surroundings) {
  const link: Link = { name, faults: new Set(), cut() {}, connect() {} }
  const isRest = setup.network === 'REST' && name === 'ann'
  const stored = new Map<string, string>()
  let isOffline = false
  server.links.push(link)

  function openPage() {
    // A page ends as in a crash: what it does while it is taken down reaches neither storage nor the server.
    let isOpen = true
    const storage = {
      keys: () => [...stored.keys()],
      getItem: (key: string) => stored.get(key) ?? null,
      setItem: (key: string, text: string) => void (isOpen && stored.set(key, text)),
      removeItem: (key: string) => void (isOpen && stored.delete(key)),
    }
    async function call(path: string, method: string, args: unknown[]) {
      if (!isOpen) return new Promise<never>(() => {})
      if (isOffline) throw new TypeError('fetch failed')
      return server.call(name, path, method, args)
    }
    const client = (isRest ? restClient : socketClient)(link, { queues: server.queues, call, log })
    if (isOffline) link.cut()

    const api = createPiniaClient(client, {
      pinia: createPinia(),
      idField: 'id',
      safeWrites: !setup.without?.includes('safeWrites'),
      outbox: setup.without?.includes('outbox') ? undefined : createOutbox({ storage }),
    })
    const rows: any = api.service('rows')
    const edited = shallowRef<any>(null)
    const scope = effectScope()
    const shown = scope.run(() => ({
      list: rows.useFind({ query: { $sort: { id: 1 } } }, { paginateOn: 'server' }),
      form: useForm<Row>(edited),
      writes: useSyncStatus(api).writes,
    }))!

    function close() {
      isOpen = false
      link.cut()
      scope.stop()
      api.dispose()
    }

    return { ...shown, rows, edited, close, seen: new Set<string>(), unsettled: new Set<Entry>() }
  }

  let page = openPage()
  /** A retried save may hold newer input, and is still the same entry. */
  const retries = new WeakMap<UnsavedWrite, Entry>()
  const entryOf = (write: UnsavedWrite) => retries.get(write) ?? ledger.find(write.data)

  /** `send` gets the text to write, and the params that tell the server which write it is. */
  function write(send: (text: string, params: object) => Promise<unknown>, seen?: Set<string>) {
    const entry = Object.assign(ledger.open(name, link.faults.delete('refuse')), {
      seen,
      seenInForm: page.seen,
    })
    const ownPage = page
    function tell(told: Entry['told']) {
      ownPage.unsettled.delete(entry)
      if (page === ownPage && entry.told !== 'undone') entry.told = told
    }
    page.unsettled.add(entry)
    send(entry.text, { query: { entry: entry.number } }).then(
      () => tell('saved'),
      (error) => (log?.(`${entry.text} fails: ${error.name}`), tell('failed')),
    )
  }

  function fillIn(field: string, text: string) {
    const clone = page.form.clone.value!
    Object.assign(field === 'title' ? clone : clone.address, { [field]: text })
  }

  function save(field: string, options: object = {}) {
    const { clone, isNew, error, save } = page.form
    // To save again a new record that may exist is the user's own second create.
    if (!clone.value || (isNew.value && error.value && !error.value.code)) return
    write((text, params) => {
      fillIn(field, text)
      return save({ ...params, ...options })
    }, new Set(page.seen))
  }

  /** Notes what the page shows. With no form yet, it opens the first row in one. */
  function look() {
    const { form, edited, rows, seen, writes } = page
    edited.value ??= rows.store.getFromStore(1)
    for (const value of form.clone.value ? valuesOf(form.clone.value) : []) {
      // A form that opens on the user's own unconfirmed save builds on what that save had seen.
      const earlier = ledger.entryOf(value)
      const beneath = earlier?.user === name && !earlier.isStored ? earlier.seen : undefined
      for (const known of [value, ...(beneath ?? [])]) seen.add(known)
    }
    for (const { theirs } of Object.values(form.conflicts.value)) seen.add(theirs as string)
    for (const write of writes.value) if (write.state === 'failed') entryOf(write).told ??= 'failed'
  }

  const actions: Record<string, (...words: string[]) => void> = {
    type(field) {
      if (page.form.clone.value)
        fillIn(field, Object.assign(ledger.open(name, false), { told: 'typed' }).text)
    },
    save: (field) => save(field),
    eagerSave: (field) => save(field, { eager: true }),
    undoableSave: (field) => save(field, { undoable: UNDO_MS }),
    patch: (id) => write((title, params) => page.rows.patch(+id, { title }, params)),
    create: () => write((text, params) => page.rows.create(newRow(text), params)),
    createWithChild() {
      let parentId: string
      write((text, params) => {
        const parent = page.rows.new(newRow(text))
        parentId = parent.__tempId
        return parent.save(params)
      })
      write((text, params) => page.rows.create({ ...newRow(text), parentId }, params))
    },
    edit(id) {
      const item =
        id === 'new' ? page.rows.new(newRow(`new${Math.random()}`)) : page.rows.store.getFromStore(+id)
      if (!item || item === page.edited.value) return
      page.edited.value = item
      page.seen = new Set()
    },
    undo() {
      const last = page.writes.value.findLast(({ state }) => state === 'undoable')
      if (last?.cancel()) entryOf(last).told = 'undone'
    },
    retry() {
      const failed = page.writes.value.find(({ state }) => state === 'failed')
      if (!failed) return
      const entry = entryOf(failed)
      entry.isRefused = false
      entry.askedAt = ledger.entries.length
      if (entry.seen) {
        // The listed failures show their conflicts as a form does, even after that form has closed.
        const conflicts = page.writes.value.flatMap(({ error }) =>
          Object.values<any>(error?.data?.conflicts ?? {}),
        )
        entry.seen = new Set([
          ...entry.seenInForm!,
          ...entry.seen,
          ...page.seen,
          ...conflicts.map(({ theirs }) => theirs),
        ])
        entry.mayApply++
      }
      const listed = page.writes.value
      void failed.retry()
      for (const again of page.writes.value) if (!listed.includes(again)) retries.set(again, entry)
    },
    refuse: () => link.faults.add('refuse'),
    mute: () => link.faults.add('mute'),
    cut() {
      isOffline = true
      link.cut()
    },
    connect() {
      isOffline = false
      link.connect()
    },
    drop() {
      actions.cut()
      actions.connect()
    },
    reload() {
      page.close()
      page = openPage()
    },
  }

  return { name, isRest, stored, actions, look, page: () => page }
}

export type User = ReturnType<typeof createUser>
