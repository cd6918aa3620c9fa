import { associateGet } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { idsOf, rest, setUp, useFakeTime } from './support.js'

useFakeTime()

describe('a page on a field that the store does not hold as the server does', () => {
  const mine = [1, 2].map((id) => ({ id, who: 'x' }))

  /** A patch that takes the field out of the row, as MongoDB's `$unset` does. */
  function unset(theirs: any, id: number) {
    delete theirs.store[id].who
    return theirs.patch(id, {})
  }

  it('takes a row back whose field was unset and is set again', async () => {
    const { page, theirs } = setUp(mine)
    const list = await page({ who: 'x' })
    await unset(theirs, 1)
    await rest()
    expect(idsOf(list.data)).toEqual([2])
    await theirs.patch(1, { who: 'x' })
    await rest()
    expect([idsOf(list.data), list.total]).toEqual([[1, 2], 2])
  })

  it.each(['patch', 'remove'])('counts such a row out once, though a %s follows', async (method) => {
    const { page, tasks, theirs } = setUp(mine)
    await tasks.find()
    const count = await page({ who: 'x', $limit: 0 })
    await unset(theirs, 1)
    await rest()
    await theirs[method](1, { who: 'y' })
    await rest()
    expect(count.total).toBe(1)
  })

  const byOne = { userId: 1, author: { id: 1, name: 'One' } }

  function withAuthors() {
    const setupInstance = (task: any) =>
      associateGet(task, 'author', { Model: 'users', getId: ({ userId }: any) => userId })
    return setUp([{ id: 1, ...byOne }], { client: { services: { tasks: { setupInstance } } } })
  }

  it('follows a filter through an association', async () => {
    const { page, theirs } = withAuthors()
    const list = await page({ 'author.name': 'One' })
    await theirs.create({ id: 2, ...byOne })
    await theirs.patch(1, { userId: 2, author: { id: 2, name: 'Two' } })
    await rest()
    expect(idsOf(list.data)).toEqual([2])
  })

  it('comes to rest beside another, though a field differs in every answer', async () => {
    const { open, theirs, finds } = withAuthors()
    let serial = 0
    const sign = ({ result }: any) => result.data.forEach((row: any) => (row.url = ++serial))
    theirs.hooks({ after: { find: [sign] } })
    for (const $limit of [5, 6]) open({ query: { 'author.name': 'One', $limit } })
    await rest()
    const count = finds().length
    await rest()
    expect(finds()).toHaveLength(count)
  })

  it('counts a row whose filtered id the server populates', async () => {
    const { page, theirs } = setUp([])
    theirs.hooks({ after: { create: [({ result }: any) => void (result.owner = { id: result.owner })] } })
    const count = await page({ owner: 'u1', $limit: 0 })
    await theirs.create({ owner: 'u1' })
    await rest()
    expect(count.total).toBe(1)
  })

  it('gains a row whose array holds the number that the server makes of the filter', async () => {
    const { page, theirs } = setUp([])
    theirs.hooks({ before: { find: [({ params }: any) => void (params.query.members *= 1)] } })
    const list = await page({ members: '7' })
    await theirs.create({ id: 1, members: [7] })
    await rest()
    expect(idsOf(list.data)).toEqual([1])
  })
})
