import { DOMWrapper, mount } from '@vue/test-utils'
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'
import { expect, onTestFinished, vi } from 'vitest'
import type { App } from 'vue'
import { newFolder, saveApp } from './guide.js'

interface Guide {
  page: string
  heading: string
  server: { url: string }
}

/** A guide's files as fresh modules, as after a page load. A warning of Vue's or the router's fails the test. */
export async function loadGuide({ page, heading, server }: Guide) {
  const folder = newFolder()
  saveApp(folder, page, heading, server.url)
  const load = (file: string) => import(/* @vite-ignore */ resolve(folder, file))
  const client = await load('src/api.ts')
  const warn = vi.spyOn(console, 'warn')

  document.body.innerHTML = '<div id="app"></div>'
  const screen = new DOMWrapper(document.body)

  function close() {
    const root = document.getElementById('app') as { __vue_app__?: App }
    root.__vue_app__?.unmount()
    client.api.dispose()
    // Otherwise the authentication client would try to sign in again.
    client.feathersClient.io.off('disconnect').close()
  }
  onTestFinished(() => {
    const warnings = [...warn.mock.calls]
    warn.mockRestore()
    close()
    rmSync(folder, { recursive: true, force: true })
    expect(warnings).toEqual([])
  })

  return {
    ...(client as { api: any; pinia: any; feathersClient: any }),
    load,
    close,
    screen,
    texts: (selector: string) => screen.findAll(selector).map((element) => element.text()),
    button: (name: string) => screen.findAll('button').find((button) => button.text() === name)!,
  }
}

/** The path and query in the address bar. */
export const address = () => location.pathname + location.search

/** Runs the guide's `src/main.ts`, as if the user had typed `path` into the address bar. */
export async function openApp(guide: Guide, path: string) {
  history.pushState(null, '', path)
  const app = await loadGuide(guide)
  await app.load('src/main.ts')
  return app
}

/** For a guide that shows a component, and no `src/main.ts`. */
export async function openComponent(guide: Guide, file: string, props: Record<string, unknown> = {}) {
  const app = await loadGuide(guide)
  const global = { plugins: [app.pinia, app.api] }
  const wrapper = mount((await app.load(file)).default, { props, global, attachTo: '#app' })
  onTestFinished(() => wrapper.unmount())
  return { ...app, wrapper }
}
