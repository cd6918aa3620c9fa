import { useForm } from 'feathers-pinia-kit'
import { beforeEach, describe, expect, test } from 'vitest'
import { transports, useClient, type Client } from './support/client.js'
import { idField, useServer, type Row } from './support/server.js'

const server = await useServer()
beforeEach(() => server.empty('tasks'))

async function openForm({ api, use }: Client, id: unknown) {
  const task = await api.service('tasks').get(id)
  const form = use(() => useForm<Row>(task))
  function save(input: Row) {
    Object.assign(form.clone.value!, input)
    return form.save()
  }
  return { ...form, save }
}

describe.each(transports)('forms with safeWrites, over %s', (transport) => {
  /** Two users who have the same task open in a form. */
  async function setUp() {
    const tasks = server.asColleague('tasks')
    const task = await tasks.create({ title: 'Start', done: false, price: 10.5, due: '2030-01-31' })
    const options = { safeWrites: true }
    const mine = await useClient(server, transport, options)
    const theirs = await useClient({ ...server, me: server.colleague }, transport, options)
    const forms = [await openForm(mine, task[idField]), await openForm(theirs, task[idField])]
    return { mine, forms, stored: async () => (await tasks.find()).data[0] }
  }

  test('two saves of different fields at once are both stored', async () => {
    const { forms, stored } = await setUp()
    await Promise.all([forms[0].save({ title: 'Mine' }), forms[1].save({ details: 'Theirs' })])
    expect(await stored()).toMatchObject({ title: 'Mine', details: 'Theirs' })
  })

  test.each([
    { field: 'title', values: ['Mine', 'Theirs'] },
    { field: 'price', values: [11.5, 12.25] },
    { field: 'due', values: ['2030-02-01', '2030-02-02'] },
  ])(
    'of two saves of $field at once, one gets a conflict, and may then insist',
    async ({ field, values }) => {
      const { forms, stored } = await setUp()
      const results = await Promise.allSettled(forms.map((form, at) => form.save({ [field]: values[at] })))
      expect(results.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected'])

      const loser = forms[results.findIndex(({ status }) => status === 'rejected')]
      const won = (await stored())[field]
      expect(loser.error.value).toMatchObject({ name: 'Conflict' })
      expect(loser.conflicts.value).toMatchObject({ [field]: { theirs: won } })
      expect(loser.clone.value![field]).toBe(values[forms.indexOf(loser)])

      await loser.save({})
      expect((await stored())[field]).not.toBe(won)
      expect(loser.isDirty.value).toBe(false)
    },
  )

  test.each([
    { field: 'done', values: [true, false, true] },
    { field: 'price', values: [11.5, 12, 0.1] },
    { field: 'due', values: ['2030-02-01', '2030-07-01', null] },
    { field: 'remindAt', values: ['2030-02-01T10:00:00Z', '2030-07-01T10:00:00.500+02:00', null] },
  ])("the database's own form of $field is nobody else's edit", async ({ field, values }) => {
    const { mine, forms, stored } = await setUp()
    const [form] = forms
    const kept = [(await stored())[field]]
    mine.requests.length = 0
    for (const value of values) {
      await form.save({ [field]: value })
      kept.push((await stored())[field])
      expect(kept.at(-1)).not.toBe(kept.at(-2))
      expect([form.isDirty.value, form.conflicts.value]).toEqual([false, {}])
    }
    expect(mine.requests.filter((request) => request === 'patch tasks')).toHaveLength(values.length)

    // Each of these starts from a value that the database has yet to give back.
    await Promise.all(values.map((value) => form.save({ [field]: value })))
    expect([(await stored())[field], form.conflicts.value]).toEqual([kept.at(-1), {}])
  })
})
