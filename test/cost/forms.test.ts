import { describe, expect, it } from 'vitest'
import { nextTick, watchEffect } from 'vue'
import { inScope, openForm, setUp, useFakeTime } from '../forms/support.js'

const linesOf = (count: number) =>
  Array.from({ length: count }, (_, id) => ({ id, name: `Line ${id}`, note: null, quantity: 1 }))

/** An autosaved form on a task that also holds `data`, with `isDirty` on the screen. */
async function openOn(data: object) {
  const context = await setUp()
  await context.editRemotely(data)
  const form = openForm(context.task, { autosave: 500 })
  inScope(() => watchEffect(() => form.isDirty))
  return { ...context, form }
}

describe('a keystroke', () => {
  const shapes: [string, (lines: object[]) => object, (clone: any) => any[]][] = [
    ['an array', (lines) => ({ lines }), (clone) => clone.lines],
    ['a nested array', (lines) => ({ parts: [{ lines }] }), (clone) => clone.parts[0].lines],
    ['an object', (lines) => ({ lines: { ...lines } }), (clone) => clone.lines],
    ['the record itself', (lines) => ({ ...lines }), (clone) => clone],
  ]

  it.each(shapes)('reads no other line of %s', async (_, wrap, linesIn) => {
    const { form } = await openOn(wrap(linesOf(300)))
    const lines = linesIn(form.clone)
    let reads = 0
    for (const at of [0, 151, 299]) {
      lines[at] = {
        ...lines[at],
        get name() {
          reads++
          return `Line ${at}`
        },
      }
    }
    await nextTick()
    expect([form.isDirty, reads > 0]).toEqual([false, true])

    reads = 0
    for (const [target, key, text, isDirty] of [
      [lines[150], 'name', 'Line 150!', true],
      [form.clone, 'title', 'Plan!', true],
      [form.clone, 'title', 'Plan', true],
      [lines[150], 'name', 'Line 150', false],
    ]) {
      target[key] = text
      await nextTick()
      expect(form.isDirty).toBe(isDirty)
    }
    expect(reads).toBe(0)
  })

  it('renders what shows isDirty only when that changes', async () => {
    const { form } = await openOn({ lines: linesOf(100) })
    const shown: boolean[] = []
    inScope(() => watchEffect(() => shown.push(form.isDirty)))
    for (const name of ['a', 'ab', 'abc', 'Line 7']) {
      form.clone.lines[7].name = name
      await nextTick()
    }
    expect(shown).toEqual([false, true, false])
  })
})

describe('a large value', () => {
  const edits: [string, (clone: any) => unknown, boolean][] = [
    ['an added line', ({ lines }) => lines.push({ name: '' }), true],
    ['a removed line', ({ lines }) => lines.pop(), true],
    ['moved lines', ({ lines }) => lines.reverse(), true],
    ['a removed key', ({ byId }) => delete byId[40], true],
    ['an added key', ({ byId }) => (byId.more = 1), true],
    ['an emptied number', ({ lines }) => (lines[40].quantity = ''), true],
    ['an object in place of the array', (clone) => (clone.lines = { ...clone.lines }), true],
    ['a cycle', ({ lines }) => (lines[40].note = lines), true],
    ['a removed field', (clone) => delete clone.lines, true],
    ['an erased text that was null', ({ lines }) => (lines[40].note = ''), false],
    ['an erased text that was absent', ({ byId }) => (byId.more = ''), false],
    ['an equal copy', (clone) => (clone.lines = linesOf(100)), false],
  ]

  it.each(edits)('is compared rightly after %s, and after a reset', async (_, edit, isDirty) => {
    const { form } = await openOn({ lines: linesOf(100), byId: { ...linesOf(100) } })
    edit(form.clone)
    expect([form.isDirty, Object.keys(form.changes).length]).toEqual([isDirty, Number(isDirty)])
    form.reset()
    expect(form.isDirty).toBe(false)
    form.clone.lines[99].name = 'Last'
    expect(form.isDirty).toBe(true)
  })

  it('is autosaved once the typing in a new line has paused', async () => {
    const { form, writes } = await openOn({ lines: linesOf(100) })
    const pass = useFakeTime()
    form.clone.lines.push({ id: 100, name: '' })
    for (const name of ['a', 'ab', 'abc']) {
      await pass(400)
      form.clone.lines[100].name = name
    }
    await pass(499)
    expect(writes()).toEqual([])
    await pass(1)
    expect(writes()).toEqual([['patch', { lines: [...linesOf(100), { id: 100, name: 'abc' }] }]])
    expect(form.isDirty).toBe(false)
  })

  it('is not autosaved again after the server has refused it', async () => {
    const { form, writes, onServer } = await openOn({ lines: linesOf(100) })
    const refusal = Object.assign(new Error('Refused'), { name: 'BadRequest', code: 400 })
    onServer.hooks({ before: { patch: [() => Promise.reject(refusal)] } })
    const pass = useFakeTime()
    form.clone.lines.splice(3, 1)
    for (let round = 0; round < 3; round++) await pass(500)
    expect([writes().length, form.isDirty]).toEqual([1, true])
  })

  it('is clean once a change that Vue did not hear of is saved', async () => {
    const { form } = await openOn({ lines: linesOf(100) })
    const line = { id: 100, name: 'New' }
    form.clone.lines.push(line)
    await nextTick()
    line.name = 'Changed behind the proxy'
    await form.save()
    expect(form.isDirty).toBe(false)
  })
})
