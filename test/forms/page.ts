import { mount } from '@vue/test-utils'
import { FeathersComponents } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { onTestFinished } from 'vitest'
import type { Component } from 'vue'
import { apiFor, range } from '../apps/support.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'

/** A form with a title, a checkbox that saves at once, and all that it reports. */
export const taskForm = (props = '') => `
  <FeathersFormWrapper :item="task" ${props} v-slot="{ clone, submit, reset, error, conflicts, isRemoved }">
    <form :id="'task-' + clone.id" @submit="submit" @reset.prevent="reset">
      <input name="title" v-model="clone.title">
      <input name="done" type="checkbox" v-model="clone.done">
      <output>{{ error?.message }}{{ Object.keys(conflicts).join() }}{{ isRemoved ? 'Removed' : '' }}</output>
    </form>
  </FeathersFormWrapper>`

/** Mounts a component on a server with six open tasks, ranked 10 to 60. */
export async function showPage(component: Component, config: object = {}) {
  const rows = range(6).map((id) => ({ id, title: `Task ${id}`, done: false, rank: id * 10 }))
  const app = memoryApp({ tasks: rows, users: [{ id: 3 }] }, { paginate: { default: 3, max: 50 } })
  const pinia = createPinia()
  const api = apiFor(app.client, { pinia, debounceEventsTime: 0, ...config })
  const page = mount(component, {
    global: { plugins: [pinia, api, FeathersComponents] },
    attachTo: document.body,
  })
  onTestFinished(() => void (page.exists() && page.unmount()))
  await settle()
  const onServer = app.server.service('tasks')
  const title = (id: number) => page.get<HTMLInputElement>(`#task-${id} [name=title]`)

  return {
    ...app,
    page,
    title,
    tasks: api.service('tasks'),
    shownIds: () => page.findAll('form').map((form) => Number(form.attributes('id')!.slice(5))),
    report: (id: number) => page.get(`#task-${id} output`).text(),
    async trigger(selector: string, event = 'click') {
      await page.get(selector).trigger(event)
      await settle()
    },
    async remotely(method: 'create' | 'patch' | 'remove', ...args: unknown[]) {
      await (onServer[method] as (...args: unknown[]) => Promise<unknown>)(...args)
      await settle()
    },
  }
}

export const list = (row = taskForm(), props = '', key = ':key="task.id"') => `
  <FeathersFind service="tasks" :query="{ done: false, $limit: 3, $sort: { rank: 1 } }" ${props}
    v-slot="{ items, next, prev, isPending }">
    <div v-for="(task, at) in items" ${key}>${row}</div>
    <button id="next" @click="next" /><button id="prev" @click="prev" />
  </FeathersFind>`

/** Whether the browser would ask before it closes the tab. */
export const asksBeforeClosing = () => !window.dispatchEvent(new Event('beforeunload', { cancelable: true }))
