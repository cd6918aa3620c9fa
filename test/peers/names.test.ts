/** Each name that a peer declares, or gives its objects, is in `/legacy` or has a line in the guide. */
import { fileURLToPath } from 'node:url'
import * as version0 from 'feathers-pinia-0'
import * as version2 from 'feathers-pinia-2'
import * as version4 from 'feathers-pinia-4'
import * as legacy from 'feathers-pinia-kit/legacy'
import ts from 'typescript'
import { describe, expect, it } from 'vitest'
import { computed, reactive, ref } from 'vue'
import { guide, run, signInClient, type World } from './compare.js'
import { classModel, functionModel, piniaClient, setupStore } from './set-ups.js'

const namesInGuide = new Set(guide.match(/`[^`\n]+`/g)!.flatMap((code) => code.match(/[\w$]+/g) ?? []))
const untold = (missing: string[]) => missing.filter((name) => !namesInGuide.has(name))

describe('the exports', () => {
  const fromHere = (path: string) => fileURLToPath(new URL(path, import.meta.url))
  const declarationsOf = (version: number) =>
    fromHere(`node_modules/feathers-pinia-${version}/dist/index.d.ts`)
  const ours = fromHere('../../legacy.ts')
  const program = ts.createProgram([ours, ...[0, 2, 4].map(declarationsOf)], {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    noLib: true,
    types: [],
  })

  function exportsOf(path: string) {
    const checker = program.getTypeChecker()
    const file = checker.getSymbolAtLocation(program.getSourceFile(path)!)!
    return checker.getExportsOfModule(file).map(({ name }) => name)
  }

  it.each([0, 2, 4])('of version %i, values and types', (version) => {
    const [theirs, known] = [exportsOf(declarationsOf(version)), exportsOf(ours)]
    expect(theirs).toEqual(expect.arrayContaining(['useFind', 'Params']))
    expect(untold(theirs.filter((name) => !known.includes(name)))).toEqual([])
  })

  it.each([version2, version4])('in the auto-import preset', ({ feathersPiniaAutoImport: preset }) => {
    expect(legacy.feathersPiniaAutoImport.imports).toEqual(expect.arrayContaining(preset['feathers-pinia']))
  })
})

/** Pinia's and Vue's own members start with `$` or one `_`, or with `__v_`. */
function membersOf(object: any): string[] {
  const isBuiltIn = !object || object === Object.prototype || object === Function.prototype
  if (isBuiltIn) return []
  const own = Object.getOwnPropertyNames(object).filter((name) => !/^(\$|_[^_]|__v_)/.test(name))
  return [...own, ...membersOf(Object.getPrototypeOf(object))]
}

const params = () => computed(() => ({ query: {} }))

const objectsByVersion = {
  async 0(library: any, world: World) {
    const { store, Task } = classModel(library, world)
    const list = library.useFind({ model: Task, params: params() })
    return {
      store,
      Task,
      list,
      get: library.useGet({ model: Task, id: ref(1) }),
      pager: library.usePagination(reactive({ $limit: 1, $skip: 0 }), list.latestQuery),
      auth: library.defineAuthStore({ feathersClient: world.client })(world.pinia),
      instance: await Task.get(1),
    }
  },
  async 2(library: any, world: World) {
    const Task = functionModel(library, world)
    return {
      Task,
      store: setupStore(library, world),
      list: Task.useFind({ query: {} }),
      get: Task.useGet(1),
      watchedList: Task.useFindWatched({ params: params() }),
      watchedGet: Task.useGetWatched({ id: ref(1) }),
      auth: library.useAuth({ api: signInClient(world.client) }),
      instance: await Task.get(1),
    }
  },
  async 4(library: any, world: World) {
    signInClient(world.client)
    const { api, tasks } = piniaClient(library, world)
    return {
      api,
      tasks,
      store: tasks.store,
      dataStore: library.useDataStore({ idField: 'id' }),
      list: tasks.useFind(params()),
      get: tasks.useGet(1),
      backup: library.useBackup(ref(tasks.new({}))),
      auth: library.useAuth({ api }),
      instance: await tasks.get(1),
    }
  },
}

it.each([
  [0, version0],
  [2, version2],
  [4, version4],
] as const)('the members of the objects of version %i', async (version, peer) => {
  const make = objectsByVersion[version]
  const theirs: [string, string[]][] = await run(peer, async (library, world) =>
    Object.entries(await make(library, world)).map(([name, object]) => [name, membersOf(object)]),
  )
  const missing: string[] = await run(legacy, async (library, world) => {
    const objects: any = await make(library, world)
    const lacking = ([name, members]: [string, string[]]) => members.filter((it) => !(it in objects[name]))
    return theirs.flatMap((entry) => untold(lacking(entry)).map((member) => `${entry[0]}.${member}`))
  })
  expect(theirs.filter(([, members]) => !members.length)).toEqual([])
  expect(missing).toEqual([])
})
