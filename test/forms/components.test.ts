// @vitest-environment happy-dom
import { BadRequest } from '@feathersjs/errors'
import { enableAutoUnmount, mount } from '@vue/test-utils'
import { FeathersComponents } from 'feathers-pinia-kit'
import { afterEach, describe, expect, it } from 'vitest'
import { shallowReactive } from 'vue'
import { settle } from '../support/settle.js'
import { setUp, useFakeTime } from './support.js'

enableAutoUnmount(afterEach)

/** Mounts a template that has `state.item`, and `on` to log every event of a wrapper. */
async function render(template: string, extra: object = {}) {
  const world = await setUp()
  const state = shallowReactive<any>({ item: world.task, ...extra })
  const events: string[] = []
  const names = ['saved', 'saved-new', 'reset', 'removed', 'conflict', 'error']
  const on = Object.fromEntries(names.map((name) => [name, () => events.push(name)]))
  const page = mount(
    { template: `<div>${template}</div>`, setup: () => ({ state, on }) },
    { global: { plugins: [world.pinia, world.api, FeathersComponents] }, attachTo: document.body },
  )
  await settle()
  const input = () => page.get('input')
  async function trigger(selector: string, event = 'click') {
    await page.get(selector).trigger(event)
    await settle()
  }
  return { ...world, state, events, page, input, trigger, submit: () => trigger('form', 'submit') }
}

const form = (props = ':item="state.item"') => `
  <FeathersFormWrapper ${props} v-on="on" v-slot="{ clone, submit, save, reset, remove, errors, isRemoved }">
    <form @submit="submit">
      <input v-model="clone.title">{{ errors.title }}{{ isRemoved ? 'Gone' : '' }}
      <i @click="reset" /><b @click="remove" /><u @click="save" />
    </form>
  </FeathersFormWrapper>`

describe('FeathersFormWrapper', () => {
  it('saves what is left with the props of the item that it leaves', async () => {
    const props = ':with="{ owner: state.item.id }" :item="state.item" autosave="60000"'
    const { input, state, other, writes } = await render(form(props))
    await input().setValue('Typed')
    state.item = other
    await settle()
    expect(writes()).toEqual([['patch', { title: 'Typed', owner: 1 }]])
  })

  it('renders its slot alone, and nothing without an item', async () => {
    const { page, state } = await render(form())
    expect([...page.element.children].map(({ tagName }) => tagName)).toEqual(['FORM'])
    state.item = null
    await settle()
    expect(page.element.children).toHaveLength(0)
  })

  it.each([
    ['', 'Typed', ['title']],
    [':eager="false"', 'Plan', ['title']],
    [':params="{ eager: false, with: \'done\' }"', 'Plan', ['done', 'title']],
    ['eager :params="{ eager: false }"', 'Typed', ['title']],
    [':diff="false"', 'Typed', ['done', 'id', 'place', 'tags', 'title']],
    ['diff="done" with="tags"', 'Plan', ['tags']],
  ])('with the props `%s` shows %s during a save of %j', async (props, shown, fields) => {
    const { input, trigger, task, holdRequest } = await render(form(`:item="state.item" ${props}`))
    const gate = holdRequest('patch')
    await input().setValue('Typed')
    await trigger('u')
    expect([task.title, Object.keys((await gate.reached).data).sort()]).toEqual([shown, fields])
  })

  it('emits each of its events', async () => {
    const { input, submit, trigger, state, tasks, events, page, failNext, editRemotely } =
      await render(form())
    state.item = tasks.new({ title: 'New' })
    await settle()
    failNext('create', new BadRequest('Invalid', { errors: { title: 'In use' } }))
    await submit()
    expect(page.text()).toBe('In use')
    await submit()
    await input().setValue('Mine')
    await editRemotely({ title: 'Theirs' }, 3)
    await trigger('i')
    expect(input().element.value).toBe('Theirs')
    await trigger('b')
    expect(events).toEqual(['error', 'saved', 'saved-new', 'conflict', 'reset', 'removed'])
  })

  it('still emits once its row has left the list', async () => {
    const list = `<FeathersFind service="tasks" :query="{ title: 'Plan' }" v-slot="{ items }">
      <template v-for="task in items" :key="task.__key">${form(':item="task"')}</template></FeathersFind>`
    const { input, submit, events, page } = await render(list)
    await input().setValue('Typed')
    await submit()
    expect([page.find('form').exists(), events]).toEqual([false, ['saved']])
  })

  it('keeps the input inside a FeathersGet whose record is removed', async () => {
    const get = `<FeathersGet service="tasks" :id="1" v-slot="{ item }">${form(':item="item"')}</FeathersGet>`
    const { input, page, removeRemotely } = await render(get)
    await input().setValue('Typed')
    await removeRemotely()
    expect([input().element.value, page.text()]).toEqual(['Typed', 'Gone'])
  })

  it('closes when a handler of `removed` takes its item away', async () => {
    const { page, trigger } = await render(form(':item="state.item" @removed="state.item = null"'))
    await trigger('b')
    expect(page.find('form').exists()).toBe(false)
  })

  it('autosaves on unmount', async () => {
    const { input, page, rows, events } = await render(form(':item="state.item" autosave="60000"'))
    await input().setValue('Typed')
    page.unmount()
    await settle()
    expect([rows('tasks')[0].title, events]).toEqual(['Typed', ['saved']])
  })

  it('with a service, starts a new record once all that was typed is saved', async () => {
    const { input, submit, holdAnswer, rows } = await render(form('service="tasks"'))
    await input().setValue('First')
    await submit()
    expect(input().element.value).toBe('')

    const gate = holdAnswer('create')
    await input().setValue('Sec')
    await submit()
    await input().setValue('Second')
    gate.release()
    await settle()
    expect(input().element.value).toBe('Second')
    await submit()
    expect(input().element.value).toBe('')
    expect(rows('tasks').map(({ title }) => title)).toEqual(['Plan', 'Shop', 'First', 'Second'])
  })
})

const field = (props: string, control = '<input :value="value" @input="update">') => `
  <FeathersInputWrapper :item="state.item" ${props} @saved="on.saved" @error="on.error"
    v-slot="{ value, update, error, isPending, current, prop, createClone, handler }">
    ${control}{{ error?.message }}{{ isPending ? 'Saving' : '' }}
  </FeathersInputWrapper>`

describe('FeathersInputWrapper', () => {
  const following = (debounce: number) => `
    <FeathersInputWrapper :params="{ query: { id: state.item.id } }" :item="state.item" :prop="state.prop"
      :debounce="${debounce}" v-slot="{ value, update, error }">
      <input :value="value" @input="update">{{ error?.message }}
    </FeathersInputWrapper>`

  it('saves what waits with the params of the item that it leaves', async () => {
    const { input, state, other, rows } = await render(following(60_000), { prop: 'title' })
    await input().setValue('Typed')
    state.item = other
    await settle()
    expect(rows('tasks')[0].title).toBe('Typed')
  })

  it("does not show one field's error under the next", async () => {
    const { page, input, state, failNext } = await render(following(0), { prop: 'title' })
    failNext('patch', new BadRequest('No'))
    await input().setValue('Typed')
    await settle()
    expect(page.text()).toBe('No')
    state.prop = 'place.city'
    await settle()
    expect(page.text()).toBe('')
  })

  it.each<[string, string, any, object]>([
    ['title', '<input :value="value" @input="update">', 'Typed', { title: 'Typed' }],
    ['done', '<input type="checkbox" :checked="value" @change="update">', true, { done: true }],
    ['rank', '<input type="number" :value="value" @input="update">', '2.5', { rank: 2.5 }],
    ['title', '<input type="number" :value="value" @input="update">', '', { title: null }],
    ['tags', '<input @input="update([])">', 'any', { tags: [] }],
    ['place.zip', '<input :value="value" @input="update">', '02', { place: { city: 'Oslo', zip: '02' } }],
    ['size.width', '<input :value="value" @input="update">', '3', { size: { width: '3' } }],
  ])('saves %s alone from %s', async (prop, control, typed, sent) => {
    const { input, writes, task, events } = await render(field(`prop="${prop}"`, control))
    task.note = 'An unsaved edit'
    await input().setValue(typed)
    await settle()
    expect([writes(), events]).toEqual([[['patch', sent]], ['saved']])
  })

  it('follows the record, and keeps the input when a save fails', async () => {
    const { input, page, task, events, holdRequest, editRemotely } = await render(field('prop="title"'))
    await editRemotely({ title: 'Theirs' })
    expect(input().element.value).toBe('Theirs')
    const gate = holdRequest('patch')
    await input().setValue('Typed')
    expect([page.text(), task.title]).toEqual(['Saving', 'Typed'])
    gate.fail()
    await settle()
    expect([input().element.value, task.title]).toEqual(['Typed', 'Theirs'])
    expect([page.text(), events]).toEqual(['The server failed', ['error']])
  })

  it('debounces, and sends what waits when its field or item changes or it unmounts', async () => {
    const pass = useFakeTime()
    const world = await render(field(':prop="state.prop" debounce="100"'), { prop: 'title' })
    const { input, state, callsTo } = world
    for (const text of ['T', 'Ty']) {
      await input().setValue(text)
      await pass(99)
    }
    await pass(1)
    for (const leave of [
      () => (state.prop = 'note'),
      () => (state.item = world.other),
      () => world.page.unmount(),
    ]) {
      await input().setValue('Left')
      leave()
      await settle()
    }
    expect(callsTo('patch').map(({ id, data }) => [id, data])).toEqual([
      [1, { title: 'Ty' }],
      [1, { title: 'Left' }],
      [1, { note: 'Left' }],
      [2, { note: 'Left' }],
    ])
  })

  it.each<[string, (context: any) => unknown]>([
    ['clone.save()', ({ clone }) => clone.save()],
    ['clone.patch({ data })', ({ clone, data }) => clone.patch({ data })],
    ['clone.commit().patch({ data })', ({ clone, data }) => clone.commit().patch({ data })],
  ])('runs a feathers-vuex template whose handler calls %s', async (_, save) => {
    const control = '<input v-model="current[prop]" @focus="createClone" @blur="handler($event, state.save)">'
    const world = await render(field('prop="title"', control), { save })
    const { input, trigger, page, task } = world
    await trigger('input', 'focus')
    await input().setValue('Typed')
    expect(task.title).toBe('Plan')

    world.failNext('patch')
    await trigger('input', 'blur')
    expect([input().element.value, page.text()]).toEqual(['Typed', 'The server failed'])
    await trigger('input', 'blur')
    expect([world.writes()[1], page.text()]).toEqual([['patch', { title: 'Typed' }], ''])
    await world.editRemotely({ title: 'Theirs' })
    expect(input().element.value).toBe('Theirs')
  })
})
