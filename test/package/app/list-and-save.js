// Lists and saves through a template, with the installed package, and prints what happened as JSON.
import { window } from './dom.js'
import { once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { feathers } from '@feathersjs/feathers'
import { MemoryService } from '@feathersjs/memory'
import { createPiniaClient, FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { createApp } from 'vue'

const client = feathers().use('tasks', new MemoryService({ multi: true, paginate: { default: 10 } }))
const tasks = client.service('tasks')
await tasks.create(['Write', 'Plan', 'Ship'].map((title) => ({ title, done: title === 'Ship' })))
const patches = []
tasks.hooks({ before: { patch: ({ data }) => void patches.push(data) } })

const template = `
  <FeathersFind service="tasks" :params="{ query: { done: false, $sort: { title: 1 } } }" v-slot="{ items }">
    <FeathersFormWrapper v-for="task in items" :key="task.__key" :item="task" v-slot="{ clone, submit }">
      <form @submit="submit"><p>{{ task.title }}</p><input v-model="clone.title"></form>
    </FeathersFormWrapper>
  </FeathersFind>`

const pinia = createPinia()
const api = createPiniaClient(client, { pinia, idField: 'id' })
const app = createApp({ components: { FeathersFind, FeathersFormWrapper }, template })
const root = window.document.body
app.use(pinia).use(api).mount(root)

const shown = () => [...root.querySelectorAll('p')].map(({ textContent }) => textContent)

async function until(condition) {
  const deadline = Date.now() + 10_000
  while (!condition() && Date.now() < deadline) await setImmediate()
}

await until(() => shown().length > 0)
const listed = shown()

const input = root.querySelector('input')
input.value = 'Plan again'
input.dispatchEvent(new window.Event('input'))
const patched = once(tasks, 'patched')
root.querySelector('form').dispatchEvent(new window.Event('submit'))
const [saved] = await patched
await until(() => shown().includes(saved.title))

console.log(JSON.stringify({ listed, patches, saved, shown: shown() }))
app.unmount()
api.dispose()
await window.happyDOM.close()
