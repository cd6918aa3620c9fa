import { flushPromises, mount } from '@vue/test-utils'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { vi } from 'vitest'
import type { Component, Plugin } from 'vue'
import { createMemoryHistory, createRouter } from 'vue-router'
import { CLIENT_FILE, writeFiles, type Example, type Project } from './examples.js'

/** What a browser app imports. An example that needs more, such as a server or Nuxt, is only compiled. */
const BROWSER_IMPORT =
  /^(\.|(vue|vue-router|pinia|zod|valibot|idb-keyval|socket\.io-client)$|feathers-pinia-kit(\/legacy|\/offline|\/devtools)?$|@feathersjs\/(feathers|errors|socketio-client|authentication-client)$)/

/** The services whose first record is given to a prop of that name. */
const RECORD_PROPS: Record<string, string> = { task: 'tasks', user: 'users', post: 'posts', order: 'orders' }

const importsOf = (code: string) =>
  [...code.matchAll(/^import (?:[^']*? from )?'(.+)'/gm)].map(([, name]) => name)

export function canRun({ code }: Example, { files }: Project) {
  const needed = [code, files.get(CLIENT_FILE)!.code].flatMap(importsOf)
  const hydrates = code.includes('createSSRApp(')
  return !hydrates && needed.every((name) => BROWSER_IMPORT.test(name))
}

/** A component gets a router only if its page shows how to make one. */
function routersFor({ files }: Project): Plugin[] {
  if (![...files.values()].some(({ code }) => code.includes('createRouter('))) return []
  const routes = [{ path: '/:path(.*)*', component: { render: () => null } }]
  return [createRouter({ history: createMemoryHistory(), routes })]
}

async function propsFor(component: { props?: object }, api: any) {
  const props: Record<string, unknown> = {}
  for (const name of Object.keys(component.props ?? {})) {
    if (name === 'id') props.id = 1
    if (name in RECORD_PROPS) props[name] = await api.service(RECORD_PROPS[name]).get(1)
  }
  return props
}

/** Lets requests, events and debounces run their course. */
async function settle() {
  await vi.advanceTimersByTimeAsync(2000)
  await flushPromises()
}

/** Mounts it in an app like that of docs/client.md, then types in each input and presses each button. */
async function useComponent(
  component: Component & { props?: object },
  client: { api: Plugin; pinia: Plugin },
  project: Project,
) {
  const wrapper = mount(component, {
    props: await propsFor(component, client.api),
    attachTo: '#app',
    global: { plugins: [client.pinia, client.api, ...routersFor(project)] },
  })
  try {
    await settle()
    const hasContent =
      wrapper
        .html()
        .replace(/<!--.*?-->/g, '')
        .trim() !== ''
    if (!hasContent) throw new Error('The component renders nothing.')

    for (const input of wrapper.findAll('input:not([type]), input[type=search], textarea'))
      await input.setValue('Typed text')
    for (const form of wrapper.findAll('form')) await form.trigger('submit')
    await settle()
    for (const button of wrapper.findAll('button'))
      if (button.element.isConnected) await button.trigger('click')
    await settle()
  } finally {
    wrapper.unmount()
  }
}

/** Runs an example in a fresh copy of its project. It needs fake timers. Gives what it threw or warned of. */
export async function problemsOf(example: Example, project: Project): Promise<string[]> {
  const problems: string[] = []
  const note = (problem: unknown) => void problems.push(String(problem))
  const spies = (['warn', 'error'] as const).map((level) => vi.spyOn(console, level).mockImplementation(note))

  // Vite compiles only the files that lie under its root.
  mkdirSync('.generated', { recursive: true })
  const folder = mkdtempSync(resolve('.generated/example-'))
  const load = (file: string) => import(/* @vite-ignore */ join(folder, file))
  document.body.innerHTML = '<div id="app"></div>'
  try {
    writeFiles(folder, project)
    const loaded = await load(example.file)
    if (example.file.endsWith('.vue')) await useComponent(loaded.default, await load(CLIENT_FILE), project)
    else await settle()
  } catch (error) {
    note(error)
  } finally {
    for (const spy of spies) spy.mockRestore()
    rmSync(folder, { recursive: true, force: true })
  }
  return problems
}
