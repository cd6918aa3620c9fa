// @vitest-environment happy-dom
import { Forbidden } from '@feathersjs/errors'
import { beforeEach, describe, expect, it } from 'vitest'
import { useTestServer } from '../support/server.js'
import { address, openApp } from './support/app.js'

const server = await useTestServer()
const range = (from: number, to: number, step = 1) =>
  Array.from({ length: (to - from) / step + 1 }, (_, index) => from + index * step)

// The titles run against the ids, so that the two sorts differ.
const titleOf = (id: number) => `Task ${100 - id}`
const tasks = range(1, 45).map((id) => ({ id, title: titleOf(id), done: id % 3 === 0 }))
beforeEach(() => server.insert('tasks', tasks))

const finds = () => server.callsTo('find').map(({ query }) => query)

async function openTable(heading: string, path: string) {
  const app = await openApp({ page: 'docs/tables.md', heading, server }, path)
  return {
    ...app,
    press: (name: string) => app.button(name).trigger('click'),
    async expectPage(url: string, ids: number[]) {
      await expect.poll(() => app.texts('td:last-child, p')).toEqual(ids.map(titleOf))
      expect(address()).toBe(url)
    },
  }
}

describe('the table with vue-router', () => {
  const open = (path: string) => openTable('A table with vue-router', path)

  it('keeps page, filter and sort in the URL, where Back and Forward find them, at one request each', async () => {
    const { press, expectPage } = await open('/')
    const steps: [button: string, url: string, ids: number[]][] = [
      ['', '/', range(1, 10)],
      ['Next', '/?page=2', range(11, 20)],
      ['4', '/?page=4', range(31, 40)],
      ['done', '/?status=done', range(3, 30, 3)],
      ['Next', '/?status=done&page=2', range(33, 45, 3)],
      ['Title', '/?status=done&sort=title&order=asc', range(45, 18, -3)],
      ['Title', '/?status=done&sort=title&order=desc', range(3, 30, 3)],
    ]
    let navigations = 0
    async function expectStep([, url, ids]: (typeof steps)[number]) {
      await expectPage(url, ids)
      await expect.poll(finds).toHaveLength(++navigations)
    }

    for (const step of steps) {
      if (step[0]) await press(step[0])
      await expectStep(step)
    }
    for (const step of steps.toReversed().slice(1)) {
      history.back()
      await expectStep(step)
    }
    history.forward()
    await expectStep(steps[1])
  })

  it('opens a link on its page, with one request', async () => {
    const url = '/?status=done&sort=title&page=2'
    const { expectPage, screen } = await open(url)
    await expectPage(url, range(15, 3, -3))
    expect(screen.text()).toContain('Page 2 of 2')
    expect(finds()).toEqual([{ done: true, $sort: { title: 1, id: 1 }, $limit: 10, $skip: 10 }])
  })

  it.each(['page=0', 'page=-1', 'page=1.5', 'page=1e99', 'page=2&page=3', 'page', 'status=x&sort=x&order=x'])(
    'shows the defaults for ?%s',
    async (query) => {
      const { expectPage } = await open(`/?${query}`)
      await expectPage(`/?${query}`, range(1, 10))
    },
  )

  it('shows the last page for one past the end, and Back still leads there and beyond', async () => {
    const { press, expectPage, screen } = await open('/?page=99')
    await expectPage('/?page=99', range(41, 45))
    expect(screen.text()).toContain('Page 5 of 5')
    expect(finds()).toHaveLength(2)

    await press('Previous')
    await expectPage('/?page=4', range(31, 40))
    history.back()
    await expectPage('/?page=99', range(41, 45))
  })

  it("follows another user's writes, and leaves the URL alone when they empty its page", async () => {
    const url = '/?status=done&page=2'
    const { expectPage } = await open(url)
    await expectPage(url, range(33, 45, 3))
    await server.app.service('tasks').patch(45, { done: false })
    await expectPage(url, range(33, 42, 3))
    await server.app.service('tasks').remove(null, { query: { id: { $gt: 30 } } })
    await expectPage(url, range(3, 30, 3))
  })

  it('shows a failure, and retries', async () => {
    server.failNext('find', new Forbidden('Not now'))
    const { press, expectPage, texts } = await open('/')
    await expect.poll(() => texts('[role=alert]')).toEqual(['Not now Retry'])
    await press('Retry')
    await expectPage('/', range(1, 10))
  })
})

describe('the search box', () => {
  const open = (path: string) => openTable('Add a search box', path)

  it('returns to page 1, asks once for a typed word, and adds nothing to the history', async () => {
    const { press, expectPage, screen } = await open('/')
    await expectPage('/', range(1, 10))
    await press('Next')
    await expectPage('/?page=2', range(11, 20))

    for (const text of ['K', 'K ', 'K 7']) {
      await screen.get('input').setValue(text)
      await expect.poll(() => new URLSearchParams(location.search).get('search')).toBe(text)
    }
    await expectPage('/?search=K+7', range(21, 30))
    expect(finds().map(({ title }) => title)).toEqual([undefined, undefined, { $ilike: '%K 7%' }])

    history.back()
    await expectPage('/', range(1, 10))
    expect(screen.get('input').element.value).toBe('')
  })

  it('fills the input from a link, and drops an emptied search from the URL', async () => {
    const { expectPage, screen } = await open('/?search=99')
    await expectPage('/?search=99', [1])
    expect(screen.get('input').element.value).toBe('99')
    await screen.get('input').setValue('')
    await expectPage('/', range(1, 10))
  })
})

describe('only the page in the URL', () => {
  const open = (path: string) => openTable('Only the page in the URL', path)

  it('opens a link with one request, turns the page and goes back', async () => {
    const { press, expectPage } = await open('/?page=3')
    await expectPage('/?page=3', range(21, 30))
    expect(finds()).toHaveLength(1)
    await press('Next')
    await expectPage('/?page=4', range(31, 40))
    history.back()
    await expectPage('/?page=3', range(21, 30))
  })

  it('shows page 1 for a page that is no number', async () => {
    const { expectPage } = await open('/?page=x')
    await expectPage('/?page=x', range(1, 10))
  })
})
