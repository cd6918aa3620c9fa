// @vitest-environment happy-dom
import { useFeathers } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { reactive, ref, toRef } from 'vue'
import { settle } from '../support/settle.js'
import { asksBeforeClosing, list, showPage, taskForm } from './page.js'
import { useFakeTime } from './support.js'

const first = { id: 7, title: 'First', done: false, rank: 1 }
const show = (template: string, state: object = {}, config?: object) =>
  showPage({ template: `<div>${template}</div>`, setup: () => state }, config)

describe('a row with a form', () => {
  it('stays, with its text and focus, when a create pushes it off the page, until the form is reset', async () => {
    const { title, remotely, shownIds, trigger } = await show(list())
    const input = title(3).element
    input.focus()
    await title(3).setValue('Typed')
    await remotely('create', first)
    expect(shownIds()).toEqual([7, 1, 2, 3])
    expect(document.activeElement).toBe(input)
    expect(input.value).toBe('Typed')
    await trigger('#task-3', 'reset')
    expect(shownIds()).toEqual([7, 1, 2])
  })

  it('stays for text that its input has not handed over, until the user leaves it', async () => {
    const { title, remotely, shownIds } = await show(list())
    await title(3).trigger('beforeinput')
    await remotely('create', first)
    expect(shownIds()).toEqual([7, 1, 2, 3])
    await title(3).trigger('focusout')
    expect(shownIds()).toEqual([7, 1, 2])
  })

  it('goes as any row does while its form is clean', async () => {
    const { remotely, shownIds } = await show(list())
    await remotely('create', first)
    expect(shownIds()).toEqual([7, 1, 2])
  })

  it('stays in a local list through a refused save, and goes with one that works', async () => {
    const { tasks, page, title, trigger, failNext, report, shownIds } = await show(list(taskForm(), 'local'))
    await tasks.find()
    await settle()
    await page.get('#task-2 [name=done]').setValue(true)
    await title(2).setValue('A note')
    failNext('patch')
    await trigger('#task-2', 'submit')
    expect([shownIds(), title(2).element.value, report(2)]).toEqual([
      [1, 2, 3],
      'A note',
      'The server failed',
    ])
    await trigger('#task-2', 'submit')
    expect(shownIds()).toEqual([1, 3])
  })

  it('stays when someone else removes it, and goes when the user does', async () => {
    const { tasks, title, remotely, report, shownIds } = await show(list())
    await title(1).setValue('Typed')
    await title(2).setValue('Typed')
    await remotely('remove', 1)
    await tasks.remove(2)
    await settle()
    expect(report(1)).toBe('Removed')
    expect(shownIds()).not.toContain(2)
  })

  it('is held only by the useFind in which it was edited', async () => {
    const { tasks, page, trigger, holdRequest, shownIds } = await showPage({
      template: `<div v-for="rows in [open, done]"><div v-for="task in rows" :key="task.id">${taskForm()}</div></div>`,
      setup() {
        const service = (useFeathers().api as any).service('tasks')
        const [open, done] = [false, true].map((done) => service.useFind({ query: { done } }))
        return { open: toRef(open, 'data'), done: toRef(done, 'data') }
      },
    })
    await tasks.find()
    await settle()
    await page.get('#task-1 [name=done]').setValue(true)
    const save = holdRequest('patch')
    await trigger('#task-1', 'submit')
    expect(shownIds()).toEqual([1, 2, 3, 1])
    save.fail()
    await settle()
    expect(shownIds()).toEqual([1, 2, 3])
  })
})

describe('turning the page', () => {
  it.each([
    ['keyed rows', list()],
    ['rows keyed by index', list(taskForm(), '', ':key="at"')],
    ['a spinner in place of the rows', list(taskForm('v-if="!isPending"'))],
  ])('keeps the input for the return, with %s', async (_, template) => {
    const { title, trigger, remotely, report, shownIds } = await show(
      template,
      {},
      { forms: { guard: true } },
    )
    await title(1).setValue('One')
    await title(2).setValue('Two')
    await trigger('#next')
    expect(shownIds()).toEqual([4, 5, 6])
    expect(title(5).element.value).toBe('Task 5')
    expect(asksBeforeClosing()).toBe(true)
    await remotely('patch', 2, { title: 'Theirs' })
    await trigger('#prev')
    expect([title(1).element.value, report(1)]).toEqual(['One', ''])
    expect([title(2).element.value, report(2)]).toEqual(['Two', 'title'])
  })

  it('gives each of two forms on a row its own input', async () => {
    const { page, trigger } = await show(list(taskForm() + taskForm()))
    const titles = () => page.findAll<HTMLInputElement>('#task-1 [name=title]')
    await titles()[1].setValue('Second')
    await trigger('#next')
    await trigger('#prev')
    expect(titles().map(({ element }) => element.value)).toEqual(['Task 1', 'Second'])
  })

  it('is not what a row keyed by index takes for a reason to drop its input', async () => {
    const { title, remotely } = await show(list(taskForm(), '', ':key="at"'))
    await title(2).setValue('Typed')
    await remotely('create', first)
    expect([1, 2].map((id) => title(id).element.value)).toEqual(['Task 1', 'Typed'])
    await remotely('remove', 7)
    expect([1, 2].map((id) => title(id).element.value)).toEqual(['Task 1', 'Typed'])
  })

  it('keeps nothing once the list has gone', async () => {
    const isShown = ref(true)
    const { title, trigger } = await show(list(taskForm('guard'), 'v-if="isShown"'), { isShown })
    await title(1).setValue('Typed')
    await trigger('#next')
    isShown.value = false
    await settle()
    expect(asksBeforeClosing()).toBe(false)
    isShown.value = true
    await settle()
    expect(title(1).element.value).toBe('Task 1')
  })
})

describe('a refetch', () => {
  const refetching = (row: string) =>
    list(`${row}<i @click="find(), (state.isOpen = false)" />`).replace('isPending }', 'isPending, find }')

  it.each([
    ['keeps the input behind a spinner', '!isPending', 'Typed'],
    ['does not keep that of a dialog which closes with it', 'state.isOpen', 'Task 1'],
  ])('%s', async (_, condition, expected) => {
    const state = reactive({ isOpen: true })
    const { title, trigger } = await show(refetching(taskForm(`v-if="${condition}"`)), { state })
    await title(1).setValue('Typed')
    await trigger('i')
    state.isOpen = true
    await settle()
    expect(title(1).element.value).toBe(expected)
  })
})

describe('closing a dialog', () => {
  it('discards its input, and lets its row go', async () => {
    const isOpen = ref(true)
    const { title, remotely, shownIds } = await show(list(taskForm('v-if="isOpen"')), { isOpen })
    await title(1).setValue('Typed')
    await title(3).setValue('Typed')
    await remotely('create', first)
    for (const next of [false, true]) {
      isOpen.value = next
      await settle()
    }
    expect([shownIds(), title(1).element.value]).toEqual([[7, 1, 2], 'Task 1'])
  })
})

describe('a list with eager', () => {
  it('keeps a dragged row in its new place from the drop on', async () => {
    const pass = useFakeTime()
    const { tasks, holdRequest, shownIds } = await show(list(taskForm(), 'eager'))
    const save = holdRequest('patch')
    void tasks.patch(3, { rank: 15 }, { eager: true })
    await pass(400)
    expect(shownIds()).toEqual([1, 3, 2])
    save.release()
    for (const wait of [0, 100, 5000]) {
      await pass(wait)
      expect(shownIds()).toEqual([1, 3, 2])
    }
  })

  it('takes in and lets go of rows at once, and undoes that if the write fails', async () => {
    const { tasks, holdRequest, shownIds } = await show(list(taskForm(), 'eager'))
    await tasks.get(6)
    const saves = [holdRequest('patch'), holdRequest('patch')]
    const writes = [
      tasks.patch(6, { rank: 15 }, { eager: true }),
      tasks.patch(2, { done: true }, { eager: true }),
    ]
    await settle()
    expect(shownIds()).toEqual([1, 6, 3])
    for (const save of saves) save.fail()
    await Promise.allSettled(writes)
    await settle()
    expect(shownIds()).toEqual([1, 2, 3])
  })
})
