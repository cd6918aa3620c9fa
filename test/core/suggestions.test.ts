import { resolve } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'

const source = `
import { feathers, type ClientService } from '@feathersjs/feathers'
import { BaseModel, createPiniaClient } from './index.js'

const api = createPiniaClient(feathers<{ tasks: ClientService<{ id: number; title: string }> }>(), { pinia: null! })
class Task extends BaseModel { title = '' }

api.service('tasks').find({ query: { /*find*/ } })
api.service('tasks').useFind(() => ({ query: { /*useFind*/ } }))
api.service('tasks').store.findInStore({ query: { /*findInStore*/ } })
Task.find({ query: { /*Model*/ } })
`
const file = resolve('suggestions.ts')
const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getScriptFileNames: () => [file],
  getScriptVersion: () => '1',
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(name === file ? source : ts.sys.readFile(name)!),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getCompilationSettings: () => ({
    strict: true,
    types: [],
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  }),
})

function offeredAfter(mark: string) {
  const position = source.indexOf(mark) + mark.length
  return editor.getCompletionsAtPosition(file, position, {})?.entries.map(({ name }) => name)
}

it.each(['find', 'useFind', 'findInStore', 'Model'])(
  'an editor offers the fields in a query of %s',
  (name) => {
    const offered = offeredAfter(`/*${name}*/`)
    expect(offered).toEqual(expect.arrayContaining(['title', '$limit']))
    expect(offered).not.toContain('save')
  },
  60_000,
)
