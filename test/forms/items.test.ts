import { describe, expect, it } from 'vitest'
import { lines, setUpWith } from './field-support.js'
import { dataOf, openForm } from './support.js'

const [tea, milk, rice] = lines
const salt = { id: 4, name: 'Salt', qty: 4 }
const oil = { name: 'Oil', qty: 5 }
const more = (line: object, qty = 9) => ({ ...line, qty })

describe('items with ids', () => {
  const cases: [string, object[], object[], object[]][] = [
    ['changes to two items', [more(tea), milk, rice], [tea, more(milk), rice], [more(tea), more(milk), rice]],
    ['two additions', [...lines, oil], [...lines, salt], [...lines, salt, oil]],
    ['two removals', [milk, rice], [tea, milk], [milk]],
    ['a move and a change', [rice, tea, milk], [more(tea), milk, rice], [rice, more(tea), milk]],
    ['a change and a move', [more(tea), milk, rice], [rice, tea, milk], [rice, more(tea), milk]],
    [
      'an addition that comes back with an id',
      [...lines, oil],
      [...lines, { ...oil, id: 7 }],
      [...lines, { ...oil, id: 7 }],
    ],
  ]

  it.each(cases)('merge %s in a form', async (_, mine, theirs, merged) => {
    const { task, editRemotely } = await setUpWith({ lines })
    const form = openForm(task)
    form.clone.lines = dataOf(mine)
    await editRemotely({ lines: theirs })
    expect([dataOf(form.clone.lines), form.conflicts]).toEqual([merged, {}])
  })

  it.each(cases)('merge %s in what a clone saves', async (_, mine, theirs, merged) => {
    const { task, editRemotely, onServer } = await setUpWith({ lines })
    const clone = task.clone({ lines: dataOf(mine) })
    await editRemotely({ lines: theirs })
    await clone.save()
    expect((await onServer.get(1)).lines).toEqual(merged)
  })

  it('report a conflict at the place that its item has now', async () => {
    const { task, editRemotely } = await setUpWith({ lines })
    const form = openForm(task)
    form.clone.lines[2].qty = 8
    await editRemotely({ lines: [tea, milk, more(rice)] })
    form.clone.lines.shift()
    expect(form.conflicts).toEqual({ 'lines.1.qty': { base: 3, mine: 8, theirs: 9 } })
    form.resolve('lines.1.qty', 'theirs')
    expect([dataOf(form.clone.lines), form.conflicts]).toEqual([[milk, more(rice)], {}])
  })

  it.each([
    ['they removed', [tea, milk, more(rice)], [tea, milk]],
    ['the user removed', [tea, milk], [tea, milk, more(rice)]],
  ])('report a change to an item that %s', async (_, mine, theirs) => {
    const { task, editRemotely } = await setUpWith({ lines })
    const form = openForm(task)
    form.clone.lines = dataOf(mine)
    await editRemotely({ lines: theirs })
    expect([dataOf(form.clone.lines), Object.keys(form.conflicts)]).toEqual([mine, ['lines.2']])
    form.resolve('lines.2', 'theirs')
    expect([dataOf(form.clone.lines), form.isDirty]).toEqual([theirs, false])
  })
})

it('a Date for the instant that a colleague has just saved is no change', async () => {
  const { task, editRemotely } = await setUpWith({ due: '2030-01-05T00:00:00.000Z' })
  const form = openForm(task)
  form.clone.due = new Date('2030-02-06')
  await editRemotely({ due: '2030-02-06T00:00:00.000Z' })
  expect([form.isDirty, form.conflicts]).toEqual([false, {}])
})
