// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { FeathersCount, FeathersFind, FeathersGet } from 'feathers-pinia-kit'
import { setActivePinia } from 'pinia'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { h, reactive, ref } from 'vue'
import { settle } from '../support/settle.js'
import ReorderedRows from './reordered-rows.vue'
import { rest, setUp, useFakeTime } from './support.js'

useFakeTime()

const ids = '{{ items.map((it) => it.id).join() }}'
const phases = `
  <template #pending>pending</template>
  <template #error="{ error }">error {{ error.code }}</template>
  <template #empty>empty</template>`

async function textOf(wrapper: { text(): string }) {
  await settle()
  return wrapper.text()
}

describe('<FeathersFind>', () => {
  it('lists the first page with no params, in no element of its own', async () => {
    const view = setUp(12).render(
      `<FeathersFind service="tasks" class="x" v-slot="{ items }"><p>${ids}</p></FeathersFind>`,
    )
    await settle()
    expect(view.element.innerHTML).toBe('<p>1,2,3,4,5,6,7,8,9,10</p>')
  })

  it('stays on a page that an undoable remove has emptied, and is not empty while other pages have rows', async () => {
    const { render, tasks } = setUp(11)
    const view = render(`
      <FeathersFind service="tasks" :query="{ $sort: { id: 1 }, $limit: 10 }" :page="2">${phases}
        <template #default="{ items, total, currentPage, pages }">
          [${ids}] of {{ total }}, page {{ currentPage }} in {{ pages.join() }}
        </template>
      </FeathersFind>`)
    expect(await textOf(view)).toBe('[11] of 11, page 2 in 1,2')
    void tasks.remove(11, { undoable: 1000 })
    expect(await textOf(view)).toBe('[] of 10, page 2 in 1,2')
    await rest()
    expect(await textOf(view)).toBe('[1,2,3,4,5,6,7,8,9,10] of 10, page 1 in 1')
  })

  it('is empty as soon as an undoable remove has taken its last row', async () => {
    const { render, tasks } = setUp(1)
    const view = render(
      `<FeathersFind service="tasks">${phases}<template #default>rows</template></FeathersFind>`,
    )
    expect(await textOf(view)).toBe('rows')
    tasks.remove(1, { undoable: 1000 }).catch(() => {})
    expect(await textOf(view)).toBe('empty')
  })

  it('costs no request for inline params that each render makes anew', async () => {
    const { render, calls } = setUp(2)
    const tick = ref(0)
    const view = render(
      `{{ tick }} <FeathersFind service="tasks" :params="{ query: { rank: { $gt: tick * 0 } } }" v-slot="{ items }">${ids}</FeathersFind>`,
      { tick },
    )
    while (tick.value++ < 3) await settle()
    expect([await textOf(view), calls.length]).toEqual(['4 1,2', 1])
  })

  it('renders only the patched row', async () => {
    const { render, theirs } = setUp(25)
    const rendered: unknown[] = []
    const Row = {
      props: ['task'],
      setup:
        ({ task }: any) =>
        () =>
          h('p', (rendered.push(task.id), task.title)),
    }
    render(
      `<FeathersFind service="tasks" v-slot="{ items }">{{ void rendered.push('list') }}<Row v-for="task in items" :key="task.__key" :task /></FeathersFind>`,
      { rendered },
      { Row },
    )
    await rest()
    rendered.length = 0
    await theirs.patch(3, { title: 'Theirs' })
    await theirs.remove(20)
    await rest()
    expect(rendered).toEqual([3])
  })

  it('renders no row anew when a compiled template reorders them', async () => {
    const { render, tasks, theirs } = setUp(3)
    const onRender = vi.fn()
    const row = { props: ['item'], template: '<i><slot :item /></i>', beforeUpdate: onRender }
    const view = render('<ReorderedRows :service="tasks" :row />', { tasks, row }, { ReorderedRows })
    await rest()
    await theirs.patch(1, { rank: 99 })
    expect([await textOf(view), onRender.mock.calls]).toEqual(['231', []])
  })

  it('goes through #pending, #error, #empty and the default slot, and emits on the way', async () => {
    const { render, theirs, failNext } = setUp(0)
    const [least, onLoaded, onError] = [ref(0), vi.fn(), vi.fn()]
    failNext('find')
    const view = render(
      `<FeathersFind service="tasks" :query="{ rank: { $gt: least } }" @loaded="onLoaded" @error="onError">
        <template #default="{ items }">${ids}</template>${phases}
      </FeathersFind>`,
      { least, onLoaded, onError },
    )
    expect([view.text(), await textOf(view)]).toEqual(['pending', 'error 500'])
    least.value = 1
    expect(await textOf(view)).toBe('empty')
    await theirs.create({ rank: 5 })
    expect(await textOf(view)).toBe('1')
    failNext('find')
    least.value = 2
    expect(await textOf(view)).toBe('1')
    expect([onLoaded.mock.calls, onError.mock.calls.length]).toMatchObject([[[{ total: 0 }]], 2])
  })

  it('emits loaded for a page that another list has already fetched', async () => {
    const { render, page, calls } = setUp(2)
    await page({})
    const onLoaded = vi.fn()
    render('<FeathersFind service="tasks" @loaded="onLoaded" />', { onLoaded })
    await settle()
    expect([onLoaded.mock.calls, calls]).toMatchObject([[[{ total: 2 }]], []])
  })

  it('emits a bad query once', async () => {
    const [query, onError] = [ref({}), vi.fn()]
    setUp(2).render('<FeathersFind service="tasks" :query @error="onError" />', { query, onError })
    await settle()
    query.value = { $limit: 'ten' }
    await rest()
    expect(onError).toHaveBeenCalledOnce()
  })

  it('lets a given prop beat params, and an absent one leave them alone', async () => {
    const { render, tasks } = setUp(2)
    tasks.createInStore({ title: 'New', done: false })
    const titles = (props: string) =>
      textOf(
        render(
          `<FeathersFind service="tasks" :params="{ query: { done: false }, temps: true }" ${props} v-slot="{ items }">{{ items.map((it) => it.title).join() }}</FeathersFind>`,
        ),
      )
    expect(await titles('')).toBe('Task 1,Task 2,New')
    expect(await titles(':temps="false"')).toBe('Task 1,Task 2')
    expect(await titles(':query="{ id: 2 }"')).toBe('Task 2')
  })

  it.each([
    'local',
    ':params="null"',
    ':query="null"',
    ':fetch-params="null"',
    ':query-when="false"',
    ':query-when="null"',
    ':query-when="() => undefined"',
  ])('asks nothing with %s', async (props) => {
    const { render, calls } = setUp(1)
    render(`<FeathersFind service="tasks" ${props} />`)
    await rest()
    expect(calls).toEqual([])
  })

  it("fetches fetchQuery and shows the store's matches for query", async () => {
    const view = setUp(5).render(
      `<FeathersFind service="tasks" :query="{ id: { $gt: 1 } }" :fetch-query="{ $limit: 3 }" v-slot="{ items }">${ids}</FeathersFind>`,
    )
    expect(await textOf(view)).toBe('2,3')
  })

  it.each(['next', 'find', 'loadMore', 'toEnd'])('takes no click for the params of %s', async (action) => {
    const { render, calls } = setUp(25)
    const view = render(
      `<FeathersFind service="tasks" v-slot="list"><button @click="list.${action}" /></FeathersFind>`,
    )
    await settle()
    await view.find('button').trigger('click')
    await settle()
    expect(Object.keys(calls[1].query)).toEqual(action === 'find' ? [] : ['$skip'])
  })

  it('shows no rows of the old service, and page 1 of the new one', async () => {
    const service = ref('tasks')
    const view = setUp(25).render(
      `<FeathersFind :service v-slot="{ items, next }"><button @click="next" />{{ items[0]?.title ?? items[0]?.name }}</FeathersFind>`,
      { service },
    )
    await settle()
    await view.find('button').trigger('click')
    expect(await textOf(view)).toBe('Task 11')
    service.value = 'users'
    expect(await textOf(view)).toBe('One')
  })
})

describe.each(['', 'local'])('<FeathersFind %s> with v-model:page', (local) => {
  async function paged(start: unknown) {
    const app = setUp(25)
    if (local) await app.tasks.find({ query: { $limit: 50 } })
    const state = reactive({ page: start, least: 0 })
    const view = app.render(
      `<FeathersFind service="tasks" ${local} v-model:page="state.page" :query="{ rank: { $gt: state.least }, $limit: 5 }" v-slot="{ items, next }">
        <button @click="next" />{{ items[0]?.id }}
      </FeathersFind>`,
      { state },
    )
    await settle()
    return { ...app, state, view, now: async () => [await textOf(view), state.page] }
  }

  it('moves both ways, and returns to page 1 with a new filter', async () => {
    const { state, view, now } = await paged(2)
    expect(await now()).toEqual(['6', 2])
    await view.find('button').trigger('click')
    expect(await now()).toEqual(['11', 3])
    state.page = '4'
    expect(await now()).toEqual(['16', '4'])
    state.least = 10
    expect(await now()).toEqual(['2', 1])
  })

  it('reports the page that it clamps to', async () => {
    const { state, now } = await paged(99)
    expect(await now()).toEqual(['21', 5])
    state.page = 99
    expect(await now()).toEqual(['21', 5])
    state.page = 0
    expect(await now()).toEqual(['1', 1])
  })

  it('goes straight to a page that comes with a new filter, as from a link', async () => {
    const { state, now, calls } = await paged(2)
    calls.length = 0
    Object.assign(state, { page: 3, least: 10 })
    expect([await now(), calls.length]).toEqual([['12', 3], local ? 0 : 1])
  })
})

describe('<FeathersGet>', () => {
  it('goes through its slots as the id and the record change', async () => {
    const { render, theirs } = setUp(1)
    const [id, onLoaded, onError] = [ref<number | null>(9), vi.fn(), vi.fn()]
    const view = render(
      `<FeathersGet service="tasks" :id @loaded="onLoaded" @error="onError">
        <template #default="{ item }">{{ item.title }}</template>${phases}
      </FeathersGet>`,
      { id, onLoaded, onError },
    )
    expect([view.text(), await textOf(view)]).toEqual(['pending', 'error 404'])
    id.value = 1
    expect(await textOf(view)).toBe('Task 1')
    await theirs.remove(1)
    expect(await textOf(view)).toBe('empty')
    expect([onLoaded.mock.calls, onError.mock.calls]).toMatchObject([[[{ id: 1 }]], [[{ code: 404 }]]])
  })

  it('gets the record when fetchParams ask for a relation', async () => {
    const { render, theirs, calls } = setUp(1)
    theirs.hooks({ before: { get: [({ params }: any) => void delete params.query.$populate] } })
    const view = render(
      `<FeathersGet service="tasks" :id="1" :fetch-params="{ query: { $populate: 'user' } }" v-slot="{ item }">{{ item?.title }}</FeathersGet>`,
    )
    expect([await textOf(view), calls[0].query]).toEqual(['Task 1', { $populate: 'user' }])
  })

  it.each(['once', 'local', 'local :params="{ onServer: true }"'])(
    'reads the store with %s',
    async (props) => {
      const { render, tasks, callsTo } = setUp(1)
      await tasks.find()
      const view = render(
        `<FeathersGet service="tasks" id="1" ${props} v-slot="{ item }">{{ item.title }}</FeathersGet>`,
      )
      expect([await textOf(view), callsTo('get')]).toEqual(['Task 1', []])
    },
  )
})

describe('<FeathersCount>', () => {
  it.each([{}, { paginate: false as const }])(
    'keeps a total live and loads no rows, with %j',
    async (server) => {
      const { render, theirs, tasks, calls } = setUp(25, { server })
      const view = render(
        '<FeathersCount service="tasks" :params="{ query: { done: false } }" v-slot="{ total }">{{ total }}</FeathersCount>',
      )
      await rest()
      expect([view.text(), tasks.store.itemIds]).toEqual(['25', []])
      calls.length = 0
      await theirs.create([{ done: false }, { done: true }])
      await rest()
      expect([view.text(), calls]).toEqual(['26', []])
      await theirs.patch(1, { done: true })
      expect(await textOf(view)).toBe('25')
    },
  )

  it('counts the store with local', async () => {
    const { render, tasks } = setUp(25)
    await tasks.find()
    expect(
      await textOf(
        render('<FeathersCount service="tasks" local v-slot="{ total }">{{ total }}</FeathersCount>'),
      ),
    ).toBe('10')
  })
})

it('<FeathersPagination> pages a list through v-model, and two quick moves add up', async () => {
  const pagination = ref({ $limit: 10, $skip: 0 })
  const view = setUp(45).render(
    `<FeathersFind service="tasks" :query="pagination" v-slot="{ items, latestQuery }">
      <FeathersPagination v-model="pagination" :latest-query v-slot="{ next, currentPage, pageCount }">
        <button @click="next(), next()">{{ items[0]?.id }} {{ currentPage }}/{{ pageCount }}</button>
      </FeathersPagination>
    </FeathersFind>`,
    { pagination },
  )
  await settle()
  await view.find('button').trigger('click')
  expect([await textOf(view), pagination.value]).toEqual(['21 3/5', { $limit: 10, $skip: 20 }])
})

describe.each(Object.entries({ FeathersFind, FeathersGet, FeathersCount }))(
  'a mistake in <%s>',
  (name, component) => {
    function quietly(run: () => unknown) {
      const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
      onTestFinished(() => warn.mockRestore())
      return run
    }

    it.each(['', ':service="{}"', 'service=""'])('names the cure for the source %j', (props) => {
      const { render } = setUp(1)
      expect(quietly(() => render(`<${name} ${props} />`))).toThrow(/Unknown source.*Give a service path/)
    })

    it('names the cure for a missing plugin', () => {
      setActivePinia(undefined)
      expect(quietly(() => mount(component as any, { props: { service: 'tasks' } }))).toThrow(
        /app\.use\(api\)/,
      )
    })

    it('reports a path that the server lacks', async () => {
      const onError = vi.fn()
      setUp(1).render(`<${name} service="nope" :id="1" @error="onError" />`, { onError })
      await settle()
      expect(onError.mock.calls).toMatchObject([[{ code: 404, message: expect.stringContaining('nope') }]])
    })
  },
)
