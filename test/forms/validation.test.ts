import { BadRequest } from '@feathersjs/errors'
import * as v from 'valibot'
import { describe, expect, it } from 'vitest'
import { reactive } from 'vue'
import { z } from 'zod'
import { openForm, setUp } from './support.js'

const schemas = {
  Zod: z.object({
    title: z
      .string()
      .min(3, 'Too short')
      .regex(/^[A-Z]/, 'No capital'),
    place: z.object({ zip: z.string().length(2, 'Two digits') }),
    tags: z.array(z.string().min(1, 'Empty')),
  }),
  Valibot: v.object({
    title: v.pipe(v.string(), v.minLength(3, 'Too short'), v.regex(/^[A-Z]/, 'No capital')),
    place: v.object({ zip: v.pipe(v.string(), v.length(2, 'Two digits')) }),
    tags: v.array(v.pipe(v.string(), v.minLength(1, 'Empty'))),
  }),
}

describe.each(Object.entries(schemas))('a schema of %s', (_, schema) => {
  it('stops the request and gives the first message of each path, while that field is wrong', async () => {
    const { task, writes } = await setUp()
    const form = openForm(task, { schema })
    Object.assign(form.clone, { title: 'x', place: { zip: '1' }, tags: ['x', ''] })
    await expect(form.save()).rejects.toMatchObject({ code: 400, message: 'Too short' })
    expect(form.errors).toEqual({ title: 'Too short', 'place.zip': 'Two digits', 'tags.1': 'Empty' })
    expect([task.title, writes()]).toEqual(['Plan', []])
    form.clone.place.zip = '12'
    expect(Object.keys(form.errors).sort()).toEqual(['tags.1', 'title'])
    form.reset()
    expect([form.errors, form.error]).toEqual([{}, null])
  })

  it('lets valid input through at once, even from reactive state', async () => {
    const { task } = await setUp()
    const form = openForm(task, reactive({ schema }))
    form.clone.title = 'Valid'
    const saving = form.save()
    expect(task.title).toBe('Valid')
    await saving
  })
})

describe('a schema', () => {
  const slow = z.object({ title: z.string().refine(async (title) => title !== 'Taken', 'In use') })

  it('may be asynchronous, and a double click is still one request', async () => {
    const { task, writes } = await setUp()
    const form = openForm(task, { schema: slow })
    form.clone.title = 'Free'
    await Promise.all([form.submit(), form.submit()])
    expect(writes()).toHaveLength(1)
  })

  it('also checks what was typed while it ran', async () => {
    const { task, writes } = await setUp()
    const form = openForm(task, { schema: slow })
    form.clone.title = 'Take'
    const submitting = form.submit()
    form.clone.title = 'Taken'
    await submitting
    expect([form.errors, writes()]).toEqual([{ title: 'In use' }, []])
  })

  it('sees the values that `with` adds', async () => {
    const { task } = await setUp()
    const form = openForm(task, { schema: z.object({ rank: z.number() }), with: { rank: 1 } })
    expect((await form.save()).rank).toBe(1)
  })

  it('reports a finding about the whole record as the error alone', async () => {
    const form = openForm((await setUp()).task, { schema: z.object({}).refine(() => false, 'Never') })
    await form.submit()
    expect([form.error.message, form.errors]).toEqual(['Never', {}])
  })
})

describe("a server's error", () => {
  it('is shown for a value that `with` has assigned', async () => {
    const { task, failNext } = await setUp()
    const form = openForm(task, { with: { projectId: 7 } })
    failNext('patch', new BadRequest('No', [{ instancePath: '/projectId', message: 'is closed' }]))
    await form.submit()
    expect(form.errors).toEqual({ projectId: 'is closed' })
  })

  it.each<[object, object]>([
    [{ errors: { title: 'Taken', 'place.zip': 'Unknown' } }, { title: 'Taken', 'place.zip': 'Unknown' }],
    [{ errors: { title: { message: 'Taken' }, done: ['No', 'Never'] } }, { title: 'Taken', done: 'No' }],
    [{ errors: [{ path: 'title', message: 'Taken' }] }, { title: 'Taken' }],
    [[{ instancePath: '/a~1b/0', message: 'Odd' }, null, 'text'], { 'a/b.0': 'Odd' }],
    [{ reason: 'None' }, {}],
  ])('with %j gives its messages', async (data, errors) => {
    const { task, failNext } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Typed'
    failNext('patch', new BadRequest('Invalid', data))
    await form.submit()
    expect(form.errors).toEqual(errors)
  })

  it('has no message for a field that changed while the save was out', async () => {
    const { task, failNext } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Taken'
    failNext('patch', new BadRequest('Invalid', { errors: { title: 'In use' } }))
    const submitting = form.submit()
    form.clone.title = 'Free'
    await submitting
    expect([form.errors, form.error.code]).toEqual([{}, 400])
  })
})

describe('errorMessage', () => {
  const refusing = (error: Error) => ({ before: { patch: [() => Promise.reject(error)] } })

  it("follows the schema's messages as the user corrects the fields, while `error` stays", async () => {
    const { task } = await setUp()
    const form = openForm(task, { schema: schemas.Zod })
    Object.assign(form.clone, { title: 'x', place: { zip: '1' } })
    expect(form.errorMessage).toBeNull()
    await form.submit()
    expect(Object.values(form.errors)).toContain(form.errorMessage)
    form.clone.title = 'Valid'
    expect(form.errorMessage).toBe('Two digits')
    form.clone.place.zip = '12'
    expect([form.errorMessage, form.error.message]).toEqual([null, 'Too short'])
  })

  it("gives the server's message for a field until that field changes", async () => {
    const { task, server } = await setUp()
    server.service('tasks').hooks(refusing(new BadRequest('Invalid task', { errors: { title: 'Taken' } })))
    const form = openForm(task)
    form.clone.title = 'Inbox'
    await form.submit()
    expect(form.errorMessage).toBe('Taken')
    form.clone.title = 'Outbox'
    expect(form.errorMessage).toBeNull()
  })

  it('gives the message of a failure that concerns no field, until the form is reset', async () => {
    const { task, server } = await setUp()
    server.service('tasks').hooks(refusing(new BadRequest('The project is closed')))
    const form = openForm(task)
    form.clone.title = 'Inbox'
    await form.submit()
    form.clone.title = 'Outbox'
    expect(form.errorMessage).toBe('The project is closed')
    form.reset()
    expect(form.errorMessage).toBeNull()
  })
})
