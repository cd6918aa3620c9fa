// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import { describe, expect, it } from 'vitest'
import { h, nextTick } from 'vue'
import { setUps, tasks, watchWarnings } from './set-ups.js'

describe.each(setUps)('a template on the store of $name', ({ open }) => {
  function render(draw: () => string) {
    const counter = { renders: 0 }
    const wrapper = mount({ render: () => (counter.renders++, h('p', draw())) })
    return Object.assign(counter, { text: () => nextTick().then(() => wrapper.text()) })
  }

  it('renders only when its own rows change', async () => {
    const { store } = open()
    store.addToStore(tasks)
    const undone = () => store.findInStore({ query: { done: false } }).data
    const view = render(() =>
      undone()
        .map(({ title }: any) => title)
        .join(),
    )
    store.patchInStore(2, { title: 'Not shown' })
    store.addToStore({ id: 4, done: true })
    expect([await view.text(), view.renders]).toEqual(['Plan,Ship', 1])
    store.patchInStore(2, { done: false })
    expect([await view.text(), view.renders]).toEqual(['Plan,Not shown,Ship', 2])
  })

  it('makes instances and clones while it renders, with no warning, and stays live', async () => {
    const warnings = watchWarnings()
    const { store } = open({ model: (task) => Object.assign(task, { title: task.title.toUpperCase() }) })
    store.$patch({ itemsById: Object.fromEntries(tasks.map((task) => [task.id, task])) })
    const view = render(() => {
      const [first] = store.findInStore({ query: { $sort: { id: 1 }, $limit: 1 }, clones: true }).data
      return `${store.items.length} ${first.title} ${store.getFromStore(3)?.title}`
    })
    expect(await view.text()).toBe('3 PLAN SHIP')
    store.removeFromStore([1, 3])
    expect(await view.text()).toBe('1 BUILD undefined')
    expect(warnings()).toBe('')
  })
})
