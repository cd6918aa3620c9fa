import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createServer } from 'vite'
import { afterAll, expect, it } from 'vitest'
import { useBrowser } from './support/browser.js'

const files = {
  'index.html':
    '<link rel="icon" href="data:," /><div id="app"></div><script type="module" src="main.js"></script>',
  'pinia.js': `
    import { createPinia } from 'pinia'
    export const pinia = createPinia()`,
  // It does not import api.js, so an edit of that module stops at the component.
  'main.js': `
    import { createApp } from 'vue'
    import App from './App.vue'
    import { pinia } from './pinia.js'
    createApp(App).use(pinia).mount('#app')`,
  'api.js': `
    import authentication from '@feathersjs/authentication-client'
    import { feathers } from '@feathersjs/feathers'
    import { MemoryService } from '@feathersjs/memory'
    import { createPiniaClient } from 'feathers-pinia-kit'
    import { pinia } from './pinia.js'
    const client = feathers()
      .use('tasks', new MemoryService({ store: { 1: { id: 1, title: 'client one' } } }))
      .use('users', new MemoryService())
      .use('authentication', { create: async () => ({ accessToken: 'token', user: { id: 1, name: 'Ann' } }) })
      .configure(authentication())
    export const api = createPiniaClient(client, { pinia })`,
  'auth.js': `
    import { useAuth } from 'feathers-pinia-kit'
    import { acceptHMRUpdate, defineStore } from 'pinia'
    import { computed } from 'vue'
    import { api } from './api.js'
    export const useAuthStore = defineStore('auth', () => {
      const auth = useAuth({ api, servicePath: 'users' })
      auth.reAuthenticate()
      return { ...auth, label: computed(() => 'auth one') }
    })
    if (import.meta.hot) import.meta.hot.accept(acceptHMRUpdate(useAuthStore, import.meta.hot))`,
  'App.vue': `
    <script setup>
    import { api } from './api.js'
    import { useAuthStore } from './auth.js'
    const auth = useAuthStore()
    const tasks = api.service('tasks').useFind({}, { paginateOn: 'server' })
    </script>
    <template>
      <main v-if="auth.isInitDone">{{ tasks.data[0]?.title }}, {{ auth.label }}, {{ auth.user?.name ?? 'nobody' }}</main>
      <button @click="auth.authenticate({ strategy: 'local' })">Sign in</button>
    </template>`,
}

// Inside the repository, so that the app finds its packages.
mkdirSync('test/browser/.generated', { recursive: true })
const root = mkdtempSync(resolve('test/browser/.generated/hot-'))
for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text)
const vite = await createServer({
  configFile: resolve('vite.config.ts'),
  root,
  cacheDir: join(root, '.vite'),
  logLevel: 'warn',
  server: { host: '127.0.0.1', port: 0 },
})
await vite.listen()
afterAll(async () => {
  await vite.close()
  rmSync(root, { recursive: true, force: true })
})
const browser = await useBrowser()

function edit(name: string, from: string, to: string) {
  writeFileSync(join(root, name), readFileSync(join(root, name), 'utf8').replace(from, to))
}

it("an app works on after edits of its auth store and of its client's module", async () => {
  const page = await browser.open(vite.resolvedUrls!.local[0])
  const shows = (text: string) => page.getByText(text).waitFor()
  await shows('client one, auth one, nobody')

  edit('api.js', 'client one', 'client two')
  await shows('client two, auth one, nobody')

  await page.evaluate(() => Object.assign(window, { isSameVisit: true }))
  edit('auth.js', 'auth one', 'auth two')
  await shows('client two, auth two, nobody')
  await page.getByRole('button').click()
  await shows('client two, auth two, Ann')
  expect(await page.evaluate(() => 'isSameVisit' in window)).toBe(true)
})
