import { enableAutoUnmount, mount } from '@vue/test-utils'
import { FeathersDevtools } from 'feathers-pinia-kit/devtools'
import { createTestApi, type TestApiOptions } from 'feathers-pinia-kit/testing'
import { afterEach } from 'vitest'
import { reactive } from 'vue'

enableAutoUnmount(afterEach)

export const tasks = ['A', 'B', 'C', 'D', 'E'].map((title, at) => ({ id: at + 1, title, done: false }))

export const list = `
  <FeathersFind v-if="state.isListed" v-slot="{ items, next }" service="tasks"
    :params="{ query: { ...state.filter, $sort: { title: 1 }, $limit: 2 } }">
    <output>{{ items.map((it) => it.title).join('') }}</output><button id="next" @click="next" />
  </FeathersFind>`

export const form = `
  <FeathersGet v-slot="{ item }" service="tasks" :id="state.id">
    <FeathersFormWrapper v-if="item" v-slot="{ clone, submit }" :item="item">
      <input id="title" v-model="clone.title" /><button id="save" @click="submit" />
    </FeathersFormWrapper>
  </FeathersGet>`

interface Setting {
  panel?: string
  options?: TestApiOptions
  rows?: object[]
}

/** Mounts a template, and the panel after it, on a server with some tasks. */
export async function openApp(template = '', setting: Setting = {}) {
  const { panel = '<FeathersDevtools v-if="state.hasPanel" open />', options, rows = tasks } = setting
  const app = createTestApi({ tasks: rows, users: [] as object[] }, options as never)
  const state = reactive({ filter: {}, id: 1, isListed: true, hasPanel: true })
  const wrapper = mount(
    {
      name: 'TaskPage',
      components: { FeathersDevtools },
      template: `<div>${template}${panel}</div>`,
      setup: () => ({ state, api: app.api }),
    },
    { global: { plugins: app.plugins }, attachTo: document.body },
  )
  await app.settle()

  const press = (text: string) =>
    wrapper
      .findAll('.fpk-devtools button')
      .find((button) => button.text() === text)!
      .trigger('click')

  return {
    ...app,
    state,
    wrapper,
    press,
    mine: app.api.service('tasks'),
    theirs: app.server.service('tasks'),
    /** The text of each such element in the open tab. Poll it, as a tab follows the app at its own pace. */
    texts: (selector: string) => wrapper.findAll(`[role="tabpanel"] ${selector}`).map((it) => it.text()),
    shown: () => wrapper.get('[role="tabpanel"]').text(),
    filterBy: (text: string) => wrapper.get('[type="search"]').setValue(text),
  }
}
