import { createPiniaClient, FeathersComponents } from 'feathers-pinia-kit'
import { createPinia, type Pinia } from 'pinia'
import { createSSRApp, type Component } from 'vue'
import { renderToString } from 'vue/server-renderer'

export function createPage(page: Component, client: any, pinia: Pinia, config: object) {
  const api = createPiniaClient(client, { pinia, idField: 'id', ...config })
  return { api, app: createSSRApp(page).use(pinia).use(api).use(FeathersComponents) }
}

/** Serves one request, as a server does. */
export async function render(page: Component, client: any, config = {}) {
  const pinia = createPinia()
  const { app, api } = createPage(page, client, pinia, { ...config, ssr: true })
  const html = await renderToString(app)
  return { api, html, state: JSON.stringify(pinia.state.value) }
}
