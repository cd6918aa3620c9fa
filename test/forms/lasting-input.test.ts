// @vitest-environment happy-dom
import { BadRequest } from '@feathersjs/errors'
import { useFeathers, useForm } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { reactive, ref, toRef } from 'vue'
import { settle } from '../support/settle.js'
import { asksBeforeClosing, showPage, taskForm } from './page.js'
import { openForm, setUp, useFakeTime } from './support.js'

describe('a save that fails after its form has gone', () => {
  it('opens the next form with the input and the error, and only that one', async () => {
    const { task, failNext } = await setUp()
    const form = openForm(task, { autosave: 1000 })
    form.clone.title = 'Typed'
    await settle()
    failNext('patch')
    form.unmount()
    await settle()
    const next = openForm(task)
    expect(next).toMatchObject({ changes: { title: 'Typed' }, error: { code: 500 } })
    next.unmount()
    expect(openForm(task)).toMatchObject({ isDirty: false, error: null })
  })

  it('reaches a form that has opened meanwhile, and no older one', async () => {
    const { task, holdRequest } = await setUp()
    const [older, form] = [openForm(task), openForm(task)]
    form.clone.title = 'Typed'
    const save = holdRequest('patch')
    void form.submit()
    form.unmount()
    const next = openForm(task)
    save.fail()
    await settle()
    expect(next).toMatchObject({ changes: { title: 'Typed' }, error: { code: 500 } })
    expect(older).toMatchObject({ isDirty: false, error: null })
  })

  it.each(['the server', 'the schema'])(
    'brings the messages of %s, also for the items of an array',
    async (by) => {
      const { task, failNext } = await setUp()
      const issues = [['title'], ['lines', 0, 'name']].map((path) => ({ path, message: 'Too short' }))
      const schema = { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues }) } } as const
      const options = by === 'the schema' ? { schema } : {}
      const errors = { title: 'Too short', 'lines.0.name': 'Too short' }
      const form = openForm(task, options)
      Object.assign(form.clone, { title: 'x', lines: [{ name: 'x' }] })
      failNext('patch', new BadRequest('Invalid', { errors }))
      void form.submit()
      form.unmount()
      await settle()
      expect(openForm(task, options).errors).toEqual(errors)
    },
  )

  it('is not one that the user saw fail before closing', async () => {
    const { task, failNext } = await setUp()
    const form = openForm(task)
    form.clone.title = 'Typed'
    failNext('patch')
    await form.submit()
    form.unmount()
    expect(openForm(task)).toMatchObject({ isDirty: false, error: null })
  })

  it('opens the next form for a new record too', async () => {
    const isOpen = ref(true)
    const template = `<div>${taskForm('v-if="isOpen" service="tasks"').replace(':item="task"', '')}</div>`
    const { page, trigger, holdRequest } = await showPage({ template, setup: () => ({ isOpen }) })
    await page.get('[name=title]').setValue('New')
    const create = holdRequest('create')
    await trigger('form', 'submit')
    isOpen.value = false
    await settle()
    create.fail()
    await settle()
    isOpen.value = true
    await settle()
    expect(page.get<HTMLInputElement>('[name=title]').element.value).toBe('New')
    expect(page.get('output').text()).toBe('The server failed')
  })
})

describe("the server's tidying", () => {
  async function typeAndPause() {
    const pass = useFakeTime()
    const world = await setUp()
    world.trimTitles()
    const form = openForm(world.task, { autosave: 100 })
    form.clone.title = 'buy '
    await pass(100)
    return { ...world, form, pass }
  }

  it('stays out of a field that saves as it is typed', async () => {
    const { form, pass, rows, writes } = await typeAndPause()
    await pass(1000)
    expect([form.clone.title, form.isDirty, writes().length]).toEqual(['buy ', false, 1])
    form.clone.title += 'milk'
    await pass(100)
    expect(rows('tasks')[0].title).toBe('buy milk')
    expect(form.conflicts).toEqual({})
  })

  it('flows in when the user leaves the field, at no further save', async () => {
    const { form, pass, writes } = await typeAndPause()
    document.body.appendChild(document.createElement('input')).dispatchEvent(new Event('blur'))
    await pass(1000)
    expect([form.clone.title, form.isDirty, writes().length]).toEqual(['buy', false, 1])
  })

  it('flows in when the user edits another field', async () => {
    const { form, pass } = await typeAndPause()
    form.clone.done = true
    await pass(0)
    expect(form.clone.title).toBe('buy')
  })

  it('stays out of an input wrapper that saves as it is typed, until it is left', async () => {
    const { page, server, trigger } = await showPage({
      template: `<FeathersGet service="tasks" :id="1" v-slot="{ item }">
        <FeathersInputWrapper v-if="item" :item="item" prop="title" v-slot="{ value, update }">
          <input :value="value" @input="update">
        </FeathersInputWrapper>
      </FeathersGet>`,
    })
    server
      .service('tasks')
      .hooks({ before: { patch: [({ data }: any) => void (data.title = data.title.trim())] } })
    await page.get('input').setValue('buy ')
    await settle()
    expect(page.get('input').element.value).toBe('buy ')
    await trigger('input', 'blur')
    expect(page.get('input').element.value).toBe('buy')
  })

  it("does not keep a colleague's change out", async () => {
    const { form, editRemotely } = await typeAndPause()
    await editRemotely({ title: 'Theirs' })
    expect(form.clone.title).toBe('Theirs')
  })
})

describe('an object that a dialog holds', () => {
  it('stays bound through a merge', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    const { place } = form.clone
    await editRemotely({ place: { city: 'Oslo', zip: '02' } })
    place.city = 'Bergen'
    expect(form.changes).toEqual({ place: { city: 'Bergen', zip: '02' } })
    expect(task.place.city).toBe('Oslo')
  })

  it('stays bound as an item of an array that is reordered', async () => {
    const { task, editRemotely } = await setUp()
    await editRemotely({ lines: [{ id: 1, count: 1 }] })
    const form = openForm(task)
    const [line] = form.clone.lines
    await editRemotely({ lines: [{ id: 2 }, { id: 1, count: 5 }] })
    expect(form.clone.lines[1]).toBe(line)
    expect(line.count).toBe(5)
  })

  it('is left alone where the app shares it', async () => {
    const { task, editRemotely } = await setUp()
    const form = openForm(task)
    const shared = { city: 'Bergen', zip: '01' }
    form.clone.place = shared
    await editRemotely({ place: { city: 'Oslo', zip: '02' } })
    expect([form.clone.place.zip, shared.zip]).toEqual(['02', '01'])
  })
})

describe('when the page hides', () => {
  it('a pending autosave is sent', async () => {
    const { task, writes } = await setUp()
    openForm(task, { autosave: 60_000 }).clone.title = 'Typed'
    await settle()
    window.dispatchEvent(new Event('pagehide'))
    await settle()
    expect(writes()).toEqual([['patch', { title: 'Typed' }]])
  })

  it("an input's debounce is cut short", async () => {
    const { page, rows } = await showPage({
      template: `<FeathersGet service="tasks" :id="1" v-slot="{ item }">
        <FeathersInputWrapper v-if="item" :item="item" prop="title" debounce="60000" v-slot="{ value, update }">
          <input :value="value" @input="update">
        </FeathersInputWrapper>
      </FeathersGet>`,
    })
    await page.get('input').setValue('Typed')
    window.dispatchEvent(new Event('pagehide'))
    await settle()
    expect(rows('tasks')[0].title).toBe('Typed')
  })
})

describe('guard', () => {
  it('asks while there is input or an unconfirmed save, even after the form has gone', async () => {
    const { task, holdRequest } = await setUp()
    const form = openForm(task, { guard: true })
    await settle()
    expect(asksBeforeClosing()).toBe(false)
    form.clone.title = 'Typed'
    await settle()
    expect(asksBeforeClosing()).toBe(true)
    const save = holdRequest('patch')
    void form.submit()
    form.unmount()
    await settle()
    expect(asksBeforeClosing()).toBe(true)
    save.release()
    await settle()
    expect(asksBeforeClosing()).toBe(false)
  })

  it('is off unless asked for', async () => {
    const { task } = await setUp()
    openForm(task).clone.title = 'Typed'
    await settle()
    expect(asksBeforeClosing()).toBe(false)
  })
})

describe('under KeepAlive', () => {
  const tasks = () => (useFeathers().api as any).service('tasks')

  async function showRoutes(Tasks: (route: { id: number }) => object) {
    const route = reactive({ name: 'Tasks', id: 1 })
    const world = await showPage({
      components: { Tasks: Tasks(route), Users: { template: '<p>Users</p>' } },
      template: '<div><KeepAlive><component :is="route.name" /></KeepAlive></div>',
      setup: () => ({ route }),
    })
    async function visit(name: string, id: number) {
      Object.assign(route, { name, id })
      await settle()
    }
    world.calls.length = 0
    return { ...world, visit }
  }

  it.each<[string, (route: { id: number }) => object]>([
    [
      'useForm on useGet',
      (route) => ({
        template:
          '<form v-if="clone" :id="`task-${clone.id}`"><input name="title" v-model="clone.title"></form>',
        setup() {
          const got = tasks().useGet(() => route.id)
          return useForm(() => toRef(got, 'data').value)
        },
      }),
    ],
    [
      'the components',
      (route) => ({
        template: `<FeathersGet service="tasks" :id="route.id" v-slot="{ item: task }">${taskForm()}</FeathersGet>`,
        setup: () => ({ route }),
      }),
    ],
  ])('%s follow no route while out of sight, and keep the input', async (_, Tasks) => {
    const { title, visit, calls } = await showRoutes(Tasks)
    await title(1).setValue('Typed')
    await visit('Users', 3)
    await visit('Users', 4)
    await visit('Tasks', 1)
    expect([calls, title(1).element.value]).toEqual([[], 'Typed'])
    await visit('Users', 3)
    await visit('Tasks', 2)
    expect([calls.map(({ id }) => id), title(2).element.value]).toEqual([[2], 'Task 2'])
  })

  it("a pending autosave is sent as the page is left, with that page's options", async () => {
    const { title, visit, callsTo } = await showRoutes((route) => ({
      template: `<FeathersGet service="tasks" :id="route.id" v-slot="{ item: task }">
        ${taskForm('autosave="60000" :with="{ page: route.id }"')}
      </FeathersGet>`,
      setup: () => ({ route }),
    }))
    await title(1).setValue('Typed')
    await visit('Users', 3)
    expect(callsTo('patch').map(({ data }) => data)).toEqual([{ title: 'Typed', page: 1 }])
  })

  it('a list sends nothing while out of sight, and catches up on its return', async () => {
    const pass = useFakeTime()
    const { visit, calls, remotely, shownIds } = await showRoutes((route) => ({
      template: `<FeathersFind service="tasks" :query="{ id: { $gte: route.id } }" v-slot="{ items }">
        <div v-for="task in items" :key="task.id">${taskForm()}</div>
      </FeathersFind>`,
      setup: () => ({ route }),
    }))
    await visit('Users', 3)
    await remotely('remove', 2)
    await pass(10_000)
    expect(calls).toEqual([])
    await visit('Tasks', 1)
    await pass(2000)
    expect(shownIds()).toEqual([1, 3, 4])
  })
})
