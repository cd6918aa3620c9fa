// Mounts a list and the open devtools panel, and prints what the page holds as JSON.
import { window } from './dom.js'
import { FeathersDevtools } from 'feathers-pinia-kit/devtools'
import { createTestApi } from 'feathers-pinia-kit/testing'
import { createApp } from 'vue'

const template = `
  <FeathersFind service="tasks" :query="{ id: 1 }" v-slot="{ items }">{{ items[0]?.title }}</FeathersFind>
  <FeathersDevtools open />`

const { api, plugins, settle } = createTestApi({ tasks: [{ id: 1, title: 'Plan' }] })
const app = createApp({ components: { FeathersDevtools }, template })
const { head, body } = window.document
for (const plugin of plugins) app.use(plugin)
app.mount(body)
await settle()

console.log(JSON.stringify({ text: body.textContent.trim(), sheets: head.querySelectorAll('style').length }))
app.unmount()
api.dispose()
await window.happyDOM.close()
