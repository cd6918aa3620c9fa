// @vitest-environment happy-dom
import { usePagination } from 'feathers-pinia-kit'
import { describe, expect, it } from 'vitest'
import { computed, ref, shallowRef } from 'vue'
import { byRank, idsOf, pass, range, rest, setUp, useFakeTime } from './support.js'

useFakeTime()

type Address = { above?: string; page?: string; size?: string }

/** Like a router: its values are text, a navigation takes a while, and a guard may refuse it. */
function createHistory(start: Address) {
  const entries = [start]
  const address = shallowRef(start)
  const guard = { allows: true }
  const arrive = () => setTimeout(() => (address.value = entries.at(-1)!), 5)
  function push(next: Address) {
    if (!guard.allows) return
    entries.push(next)
    arrive()
  }
  const page = computed({
    get: () => address.value.page,
    set: (to) => push({ ...address.value, page: String(to) }),
  })
  const size = computed(() => Number(address.value.size ?? 5))
  return {
    entries,
    guard,
    page,
    size,
    push,
    back() {
      entries.pop()
      arrive()
    },
    filter: computed(() => ({ ...byRank, id: { $gt: Number(address.value.above ?? 0) } })),
    skip: computed({
      get: () => (Number(page.value ?? 1) - 1) * size.value,
      set: (to) => (page.value = String(to / size.value + 1)),
    }),
  }
}

type Opener = (app: ReturnType<typeof setUp>, url: ReturnType<typeof createHistory>, wait: number) => any

const component =
  (attributes: string): Opener =>
  ({ render }, { page, size, filter }, debounce) => {
    let slot: any
    render(
      `<FeathersFind service="tasks" keep-page ${attributes} v-model:page="page" :debounce="debounce"
         :query="{ ...filter, $limit: size }" v-slot="list">{{ keep(list) }}</FeathersFind>`,
      { page, size, filter, debounce, keep: (list: unknown) => void (slot = list) },
    )
    return () => slot
  }

const withRefs: Opener = ({ open }, { size, skip, filter }, debounce) => {
  const list = open({ query: filter }, { keepPage: true, debounce, pagination: { limit: size, skip } })
  return () => list
}

const withPager: Opener = ({ open, inScope }, { size, skip, filter }, debounce) => {
  const pagination = computed({
    get: () => ({ $limit: size.value, $skip: skip.value }),
    set: ({ $skip }) => (skip.value = $skip),
  })
  const list = open(() => ({ query: { ...filter.value, ...pagination.value } }), { keepPage: true, debounce })
  const { next, prev, currentPage } = inScope(() => usePagination(pagination, () => list.latestQuery))
  return () => ({ data: list.data, currentPage: currentPage.value, next, prev })
}

async function visit(opener: Opener, start: Address, { rows = 30, debounce = 0, isLocal = false } = {}) {
  const app = setUp(rows, { client: { recheck: 0 } })
  if (isLocal) await app.tasks.find({ query: { $limit: 50 } })
  const url = createHistory(start)
  const list = opener(app, url, debounce)
  await rest()
  return {
    ...app,
    url,
    list,
    shown: () => [list().currentPage, idsOf(list().data)],
    async after(change: () => unknown) {
      app.calls.length = 0
      void change()
      await rest()
    },
  }
}

describe.each([
  ['v-model:page', component('')],
  ['pagination refs', withRefs],
  ['usePagination', withPager],
])('keepPage, with the page in a URL by %s', (_, opener) => {
  it('opens a link to page 3 with one request', async () => {
    const { shown, finds, url } = await visit(opener, { page: '3' })
    expect([shown(), finds().length, url.entries.length]).toEqual([[3, range(11, 15)], 1, 1])
  })

  it('follows each navigation, and Back, with one request', async () => {
    const { shown, finds, url, list, after } = await visit(opener, {})
    const steps: [() => unknown, number, number[]][] = [
      [() => list().next(), 2, range(6, 10)],
      [() => url.push({ above: '10', page: '2' }), 2, range(16, 20)],
      [() => url.push({ above: '2', page: '4' }), 4, range(18, 22)],
      [() => url.push({ above: '2', page: '4', size: '3' }), 4, range(12, 14)],
      [url.back, 4, range(18, 22)],
      [url.back, 2, range(16, 20)],
      [url.back, 2, range(6, 10)],
      [url.back, 1, range(1, 5)],
    ]
    for (const [navigate, page, ids] of steps) {
      await after(navigate)
      expect([shown(), finds().length]).toEqual([[page, ids], 1])
    }
    expect(url.entries).toEqual([{}])
  })

  it('goes back to a page that the filter on screen does not have', async () => {
    const { shown, finds, url, after } = await visit(opener, { page: '5' })
    await after(() => url.push({ above: '28' }))
    await after(url.back)
    expect([shown(), finds().length]).toEqual([[5, range(21, 25)], 1])
  })

  it('stays when a guard refuses the navigation', async () => {
    const { shown, finds, url, list, after } = await visit(opener, { page: '2' })
    url.guard.allows = false
    await after(() => list().next())
    expect([shown(), finds().length]).toEqual([[2, range(6, 10)], 0])
  })

  it('shows the last page for one past the end, and leaves the URL alone', async () => {
    const { shown, url, list, after } = await visit(opener, { page: '99' })
    expect(shown()).toEqual([6, range(26, 30)])
    await after(() => list().next())
    expect(url.entries).toEqual([{ page: '99' }])
    await after(() => list().prev())
    expect([shown(), url.page.value]).toEqual([[5, range(21, 25)], '5'])
    await after(url.back)
    expect([shown(), url.entries.length]).toEqual([[6, range(26, 30)], 1])
  })

  it("steps back while the URL's page has no rows, and returns when it has", async () => {
    const { shown, url, theirs, after } = await visit(opener, { page: '3' }, { rows: 11 })
    await after(() => theirs.remove(11))
    expect(shown()).toEqual([2, range(6, 10)])
    await after(() => theirs.create({ id: 12, rank: 120 }))
    expect([shown(), url.entries.length]).toEqual([[3, [12]], 1])
  })

  it('debounces a filter, but not a turn of the page', async () => {
    const { shown, finds, url, list } = await visit(opener, {}, { debounce: 300 })
    void list().next()
    await pass(10)
    expect(shown()).toEqual([2, range(6, 10)])
    for (const above of ['1', '10']) {
      url.push({ above, page: '2' })
      await pass(100)
    }
    expect(finds().length).toBe(2)
    await rest()
    expect([shown(), finds().length]).toEqual([[2, range(16, 20)], 3])
  })
})

describe('keepPage', () => {
  it.each(['', 'two', '-1', '0'])('reads page "%s" as the first', async (page) => {
    const { shown, url } = await visit(component(''), { page })
    expect([shown(), url.entries.length]).toEqual([[1, range(1, 5)], 1])
  })

  it('pages a local list', async () => {
    const { shown, url, list, after } = await visit(component('local'), { page: '2' }, { isLocal: true })
    await after(() => url.push({ above: '10', page: '2' }))
    expect(shown()).toEqual([2, range(16, 20)])
    await after(() => list().next())
    expect(shown()).toEqual([3, range(21, 25)])
    await after(() => url.push({ above: '27', page: '3' }))
    expect([shown(), url.entries.length]).toEqual([[1, range(28, 30)], 4])
    await after(url.back)
    expect(shown()).toEqual([3, range(21, 25)])
  })

  it('finds page 3 where the server chooses the page size', async () => {
    const { render, finds } = setUp(50)
    const above = ref(0)
    const wrapper = render(
      `<FeathersFind service="tasks" keep-page page="3" :query="{ id: { $gt: above } }" v-slot="{ items }">
         {{ items[0]?.id }}</FeathersFind>`,
      { above },
    )
    await rest()
    expect(wrapper.text()).toBe('21')
    const before = finds().length
    above.value = 10
    await rest()
    expect([wrapper.text(), finds().length - before]).toEqual(['31', 1])
  })

  it("keeps a list's own page through a new filter", async () => {
    const { open } = setUp(50)
    const above = ref(0)
    const list = open(() => ({ query: { id: { $gt: above.value } } }), { keepPage: true })
    await list.toPage(3)
    expect(idsOf(list.data)).toEqual(range(21, 30))
    above.value = 10
    await rest()
    expect([list.currentPage, idsOf(list.data)]).toEqual([3, range(31, 40)])
  })
})
