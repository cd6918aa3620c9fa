// @vitest-environment happy-dom
import { BadRequest } from '@feathersjs/errors'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { z } from 'zod'
import { settle } from '../support/settle.js'
import { lines, render, renderForm, setUpWith } from './field-support.js'
import { openForm, setUp } from './support.js'

const schema = z.object({
  title: z.string().min(3, 'Too short'),
  place: z.object({ zip: z.string().length(2, 'Two digits') }),
})
const inputs = `
  <input v-model="f.clone.place.zip" v-bind="f.field('place.zip')">
  <input v-model="f.clone.title" v-bind="f.field('title')">
  <p v-if="f.errors.title" v-bind="f.message('title')">{{ f.errors.title }}</p>`

describe('field()', () => {
  it('ties an input to its message, and marks it when it is left', async () => {
    const { page, input, type, form } = renderForm((await setUp()).task, inputs, { schema })
    await type('title', 'x')
    expect([input('title').attributes(), form().touched]).toEqual([{ name: 'title' }, {}])
    await input('title').trigger('blur')
    expect([form().touched, form().errors]).toEqual([{ title: true }, {}])
    await form().submit()
    expect(input('title').attributes()).toMatchObject({
      'aria-invalid': 'true',
      'aria-describedby': page.get('[role=alert]').element.id,
    })
    form().reset()
    expect([form().touched, form().errors]).toEqual([{}, {}])
  })

  it('gives each form its own ids', async () => {
    const { task } = await setUp()
    expect(openForm(task).message('title').id).not.toBe(openForm(task).message('title').id)
  })

  it('lets a refused submit focus the first field on the page that has a message', async () => {
    const { task, failNext } = await setUp()
    const { input, type, form } = renderForm(task, inputs, { schema })
    await type('title', 'x')
    await type('place.zip', '1')
    await form().submit()
    expect(document.activeElement).toBe(input('place.zip').element)
    await type('title', 'Taken')
    await type('place.zip', '02')
    failNext('patch', new BadRequest('No', { errors: { title: 'In use' } }))
    await form().submit()
    expect(document.activeElement).toBe(input('title').element)
  })
})

describe('messages', () => {
  it('stay while the field is still wrong, and go when another field cures it', async () => {
    const unlessDone = z
      .object({ title: z.string(), done: z.boolean() })
      .refine(({ title, done }) => done || title.length > 2, { path: ['title'], message: 'Too short' })
    const form = openForm((await setUp()).task, { schema: unlessDone })
    form.clone.title = 'x'
    await form.submit()
    form.clone.title = 'xy'
    expect(form.errors).toEqual({ title: 'Too short' })
    form.clone.done = true
    expect(form.errors).toEqual({})
  })

  it('show for a field that is left, with validateOn blur from the forms option', async () => {
    const form = openForm((await setUp({ forms: { validateOn: 'blur' } })).task, { schema })
    Object.assign(form.clone, { title: 'x', place: { zip: '1' } })
    expect(form.errors).toEqual({})
    form.field('title').onBlur()
    expect([form.errors, form.error]).toEqual([{ title: 'Too short' }, null])
  })

  it('show for a field that has changed, with validateOn input', async () => {
    const { tasks } = await setUp()
    const form = openForm(tasks.new({ title: '', place: { zip: '' } }), { schema, validateOn: 'input' })
    expect(form.errors).toEqual({})
    form.clone.title = 'Valid'
    expect(form.errors).toEqual({})
    form.clone.title = ''
    expect(form.errors).toEqual({ title: 'Too short' })
  })

  it('show after validate(), which sends nothing', async () => {
    const { task, writes } = await setUp()
    const form = openForm(task, { schema })
    form.clone.title = 'x'
    expect([await form.validate(), form.errors]).toEqual([false, { title: 'Too short' }])
    form.clone.title = 'Valid'
    expect([await form.validate(), form.errors, writes()]).toEqual([true, {}, []])
  })

  it('come from the latest asynchronous check only', async () => {
    const answers: Record<string, () => void> = {}
    const validate = ({ title }: any) =>
      new Promise<object>((resolve) => {
        answers[title] = () => resolve({ issues: [{ path: ['title'], message: `No ${title}` }] })
      })
    const form = openForm((await setUp()).task, {
      schema: { '~standard': { validate } },
      validateOn: 'input',
    })
    for (const title of ['first', 'second']) {
      form.clone.title = title
      expect(form.errors).toEqual({})
    }
    answers.second()
    answers.first()
    await settle()
    expect(form.errors).toEqual({ title: 'No second' })
  })

  it('cost no run of the schema before a submit', async () => {
    const validate = vi.fn(() => ({}))
    const { type } = renderForm((await setUp()).task, inputs, { schema: { '~standard': { validate } } })
    await type('title', 'x')
    expect(validate).not.toHaveBeenCalled()
  })
})

describe.each([
  ['with ids', lines],
  ['without ids', lines.map(({ name, qty }) => ({ name, qty }))],
])('items %s', (_, items) => {
  const named = z.object({ lines: z.array(z.object({ name: z.string().min(1, 'Name it') })) })

  it('take their messages, marks and keys along', async () => {
    const form = openForm((await setUpWith({ lines: items })).task, { schema: named })
    const keys = form.clone.lines.map(form.keyOf)
    form.clone.lines[1].name = ''
    form.field('lines.1.name').onBlur()
    await form.submit()
    form.clone.lines.splice(0, 1)
    expect([form.errors, form.touched]).toEqual([{ 'lines.0.name': 'Name it' }, { 'lines.0.name': true }])
    expect([new Set(keys).size, form.clone.lines.map(form.keyOf)]).toEqual([3, keys.slice(1)])
    form.clone.lines = form.clone.lines.slice(1)
    expect([form.errors, form.touched]).toEqual([{}, {}])
  })

  it('keep their keys through a merge, and when a save gives a new one its id', async () => {
    const { task, onServer, editRemotely } = await setUpWith({ lines: items })
    const form = openForm(task)
    const giveId = ({ data }: any) => void (data.lines.at(-1).id ??= 9)
    const keys = form.clone.lines.map(form.keyOf)
    await editRemotely({ lines: items.map((line) => ({ ...line, qty: line.qty + 1 })) })
    onServer.hooks({ before: { patch: [giveId] } })
    const added = { name: 'Oil' }
    keys.push(form.keyOf(added))
    form.clone.lines.push(added)
    await form.save()
    expect([form.clone.lines[3].id, form.clone.lines.map(form.keyOf)]).toEqual([9, keys])
  })

  it("take the server's messages along", async () => {
    const { task, failNext } = await setUpWith({ lines: items })
    const form = openForm(task)
    form.clone.lines[1].name = 'Gold'
    failNext('patch', new BadRequest('No', [{ instancePath: '/lines/1/name', message: 'Sold out' }]))
    await form.submit()
    form.clone.lines.shift()
    expect(form.errors).toEqual({ 'lines.0.name': 'Sold out' })
  })

  it.each(['submit', 'input'] as const)(
    'have no message while new, with validateOn %s',
    async (validateOn) => {
      const form = openForm((await setUpWith({ lines: items })).task, { schema: named, validateOn })
      form.clone.lines[0].name = ''
      await form.submit()
      form.clone.lines.unshift({ name: '' })
      expect(Object.keys(form.errors)).toEqual(['lines.1.name'])
      form.field('lines.0.name').onBlur()
      expect(Object.keys(form.errors).sort()).toEqual(['lines.0.name', 'lines.1.name'])
    },
  )
})

describe('parse', () => {
  const parsing = z.object({
    title: z.string().toUpperCase(),
    rank: z.coerce.number(),
    kind: z.string().default('plain'),
    lines: z.array(z.object({ qty: z.coerce.number() })).optional(),
  })

  it("sends the schema's output for the changed fields, with the keys that it strips", async () => {
    const { task, writes } = await setUpWith({ rank: 1, lines })
    const form = openForm(task, { schema: parsing, parse: true })
    Object.assign(form.clone, { rank: '42', done: true })
    form.clone.lines[0].qty = '7'
    const saving = form.save()
    expect(form.clone.rank).toBe('42')
    await saving
    expect(writes()).toEqual([
      ['patch', { rank: 42, done: true, lines: [{ ...lines[0], qty: 7 }, ...lines.slice(1)] }],
    ])
    expect(form.isDirty).toBe(false)
  })

  it('also converts a save that waits behind another', async () => {
    const { task, writes } = await setUpWith({ rank: 1, lines })
    const form = openForm(task, { schema: parsing, parse: true })
    form.clone.lines[0].qty = '7'
    const first = form.save()
    form.clone.lines[1].qty = '8'
    await Promise.all([first, form.save()])
    expect((writes()[1][1] as any).lines.map(({ qty }: any) => qty)).toEqual([7, 8, 3])
  })

  it.each([
    [true, { title: 'NEW', rank: 2, kind: 'plain' }],
    [undefined, { title: 'new', rank: '2' }],
  ])('set to %s creates %j', async (parse, sent) => {
    const { tasks, writes } = await setUp()
    await openForm(tasks.new({ title: 'new', rank: '2' }), { schema: parsing, parse }).save()
    expect(writes()).toEqual([['create', sent]])
  })
})

describe('an emptied input', () => {
  it('is no change where the field was null or absent, at any depth', async () => {
    const { task, writes, editRemotely } = await setUpWith({ note: null, lines })
    const form = openForm(task)
    Object.assign(form.clone, { note: '', nickname: '' })
    form.clone.place.street = form.clone.lines[0].note = ''
    expect(form.isDirty).toBe(false)
    await form.save()
    await editRemotely({ note: 'Theirs' })
    expect([writes(), form.clone.note, form.conflicts]).toEqual([[], 'Theirs', {}])
  })

  it.each<[any, object]>([
    [undefined, { title: '', rank: null }],
    ['omit', { title: '' }],
    [(path: string) => path.length, { title: '', rank: 4 }],
  ])('with cleared %s is sent as %j', async (cleared, sent) => {
    const { task, writes } = await setUpWith({ rank: 5 })
    const form = openForm(task, { cleared })
    Object.assign(form.clone, { title: '', rank: '' })
    await form.save()
    expect(writes()).toEqual([['patch', sent]])
  })

  it.each([
    ['a number', { rank: 5 }, { rank: null }],
    ['a nested number', { size: { width: 5 } }, { size: { width: null } }],
  ])('is clean and stays empty once %s is saved as null', async (_, fields, sent) => {
    const { task, writes } = await setUpWith(fields)
    const form = openForm(task)
    Object.assign(form.clone, JSON.parse(JSON.stringify(fields).replace('5', '""')))
    const saving = form.save()
    expect(form.isDirty).toBe(false)
    await saving
    expect([writes(), form.isDirty, form.conflicts]).toEqual([[['patch', sent]], false, {}])
    expect(form.clone).toMatchObject(sent)
  })

  it('is null for a number in a new item, whose empty text stays', async () => {
    const { task, writes } = await setUpWith({ lines })
    const form = openForm(task, {
      schema: z.object({ lines: z.array(z.object({ qty: z.number().nullable() })) }),
    })
    form.clone.lines.push({ name: '', qty: '' })
    await form.save()
    expect([writes(), form.isDirty]).toEqual([
      [['patch', { lines: [...lines, { name: '', qty: null }] }]],
      false,
    ])
  })
})

describe.each(['America/Los_Angeles', 'Asia/Tokyo'])('a native date input in %s', (zone) => {
  async function open(type: string, due: () => unknown) {
    vi.stubEnv('TZ', zone)
    onTestFinished(() => void vi.unstubAllEnvs())
    const context = await setUp()
    const control = `<input type="${type}" v-model="f.clone.due" v-bind="f.field('due')">`
    return { ...context, ...renderForm(context.tasks.new({ due: due() }), control) }
  }

  it.each<[string, () => unknown, () => unknown]>([
    ['an ISO string', () => '2030-01-05T00:00:00.000Z', () => '2030-02-06T00:00:00.000Z'],
    ['one with an offset', () => '2030-01-05T23:30:00+02:00', () => '2030-02-06T23:30:00+02:00'],
    ['a day', () => '2030-01-05', () => '2030-02-06'],
    ['a Date', () => new Date('2030-01-05'), () => new Date('2030-02-06')],
    ['a local Date', () => new Date(2030, 0, 5), () => new Date(2030, 1, 6)],
  ])('edits %s, even after it was emptied', async (_, due, picked) => {
    const { input, type, form } = await open('date', due)
    expect(input('due').element.value).toBe('2030-01-05')
    await type('due', '')
    expect(form().changes).toEqual({ due: null })
    await type('due', '2030-02-06')
    expect([form().clone.due, input('due').element.value]).toEqual([picked(), '2030-02-06'])
    form().reset()
    await settle()
    expect(input('due').element.value).toBe('2030-01-05')
  })

  it("edits an instant by the user's clock, and is clean when it is set back", async () => {
    const { input, type, form } = await open('datetime-local', () => '2030-01-05T12:00:30.000Z')
    const [shown, next] = zone === 'Asia/Tokyo' ? ['21:00', '22:00'] : ['04:00', '05:00']
    expect(input('due').element.value).toBe(`2030-01-05T${shown}`)
    await type('due', `2030-01-05T${next}`)
    expect(form().clone.due).toBe('2030-01-05T13:00:00.000Z')
    await type('due', `2030-01-05T${shown}`)
    expect(form().isDirty).toBe(false)
  })
})

describe('update(event)', () => {
  async function open(prop: string, control: string) {
    const context = await setUpWith({ done: true, userId: 1, due: '2030-01-05T00:00:00.000Z' })
    const template = `<FeathersInputWrapper :item="task" prop="${prop}" v-slot="{ value, update, field }">${control}</FeathersInputWrapper>`
    return { ...context, ...render(template, { task: context.task }) }
  }

  it('takes the value that is bound to a radio', async () => {
    const { page, writes } = await open('done', '<input type="radio" :value="false" @change="update">')
    await page.get('input').setValue(true)
    await settle()
    expect(writes()).toEqual([['patch', { done: false }]])
  })

  it.each([
    ['', null],
    ['multiple', [null]],
  ])('takes the value that is bound to an option of <select %s>', async (multiple, userId) => {
    const options = '<option :value="1">Ada</option><option :value="null">Nobody</option>'
    const { page, writes } = await open('userId', `<select ${multiple} @change="update">${options}</select>`)
    page.get('select').element.selectedIndex = 1
    await page.get('select').trigger('change')
    await settle()
    expect(writes()).toEqual([['patch', { userId }]])
  })

  it('takes the file of a file input', async () => {
    const { page, writes } = await open('photo', '<input type="file" @change="update">')
    Object.defineProperty(page.get('input').element, 'files', { value: [new File(['x'], 'x.png')] })
    await page.get('input').trigger('change')
    await expect.poll(writes).toEqual([['patch', { photo: Buffer.from('x').toJSON() }]])
  })

  it('takes a date in the form that the field has', async () => {
    const { input, type, writes } = await open(
      'due',
      '<input type="date" :value="value" v-bind="field()" @change="update">',
    )
    expect(input('due').element.value).toBe('2030-01-05')
    await type('due', '2030-02-06')
    expect(writes()).toEqual([['patch', { due: '2030-02-06T00:00:00.000Z' }]])
  })
})

it('an order with a number, a date, a related record and lines needs no glue', async () => {
  const { task, writes } = await setUpWith({ rank: 1, due: '2030-01-05T00:00:00.000Z', userId: 1, lines })
  const order = z.object({
    rank: z.number().nullable(),
    due: z.iso.datetime(),
    userId: z.number(),
    lines: z.array(z.object({ qty: z.number() })),
  })
  const controls = `
    <input type="number" v-model="f.clone.rank" v-bind="f.field('rank')">
    <input type="date" v-model="f.clone.due" v-bind="f.field('due')">
    <select v-model="f.clone.userId" v-bind="f.field('userId')"><option v-for="id in 2" :value="id" /></select>
    <input v-for="(line, i) in f.clone.lines" :key="f.keyOf(line)" type="number" v-model="line.qty" v-bind="f.field('lines.' + i + '.qty')">`
  const { type, form } = renderForm(task, controls, { schema: order })
  await type('rank', '')
  await type('due', '2030-02-06')
  await type('userId', '2')
  form().clone.lines.shift()
  await settle()
  await type('lines.0.qty', '9')
  await form().save()
  const sent = {
    rank: null,
    due: '2030-02-06T00:00:00.000Z',
    userId: 2,
    lines: [{ ...lines[1], qty: 9 }, lines[2]],
  }
  expect([writes(), form().isDirty]).toEqual([[['patch', sent]], false])
})
