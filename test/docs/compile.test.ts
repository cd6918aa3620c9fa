import { beforeAll, expect, it } from 'vitest'
import { typeErrors } from './compile.js'
import { escapesCheck, projectsOf } from './examples.js'
import { chosenPages, fencesOf, readFences } from './fences.js'

const fence = (language: string, code: string) => `\`\`\`${language}\n${code}\n\`\`\`\n`
const component = (script: string, template: string) =>
  fence('vue', `<script setup lang="ts">${script}</script>\n<template>${template}</template>`)
const IMPORT_FIND = "import { FeathersFind } from 'feathers-pinia-kit'"

/** Compiled with the pages, to show that the check can fail. */
const mistakes = [
  {
    name: 'a misspelt field',
    markdown: fence('ts', "import { api } from './api'\napi.service('tasks').new().titel"),
    error: /:3: .*'titel'/,
  },
  {
    name: 'a misspelt field of a slot prop',
    markdown: component(
      IMPORT_FIND,
      '<FeathersFind v-slot="{ items }" service="tasks">{{ items[0].titel }}</FeathersFind>',
    ),
    error: /:3: .*'titel'/,
  },
  { name: 'a client that is not imported', markdown: fence('ts', "api.service('tasks')"), error: /'api'/ },
  { name: 'an unknown variable in a template', markdown: component('', '{{ api }}'), error: /'api'/ },
  {
    name: 'a component that is not imported',
    markdown: component('', '<FeathersFind service="tasks" />'),
    error: /'FeathersFind'/,
  },
  {
    name: 'an unknown prop',
    markdown: component(IMPORT_FIND, '<FeathersFind service="tasks" lokal />'),
    error: /lokal/,
  },
  { name: 'our API in a js fence', markdown: fence('js', 'useForm(null)'), error: /'useForm'/ },
  {
    name: 'a wrong option in a diff',
    markdown: '`src/api.ts`:\n\n' + fence('diff', '   pinia,\n+  maxItems: true,'),
    error: /'boolean' is not assignable/,
  },
]

let errors: string[]

beforeAll(() => {
  errors = typeErrors([
    ...chosenPages().flatMap((page) => projectsOf(page, readFences(page))),
    ...mistakes.flatMap(({ name, markdown }) => projectsOf(`planted ${name}`, fencesOf(markdown))),
  ])
}, 600_000)

it('compiles every example of the docs', () => {
  expect(errors.filter((error) => !error.startsWith('planted')).join('\n')).toBe('')
})

it.each(mistakes)('reports $name', ({ name, error }) => {
  expect(errors.filter((found) => found.startsWith(`planted ${name}:`)).join('\n')).toMatch(error)
})

it('finds our API in no fence that is not compiled', () => {
  const escapes = (page: string, fences = readFences(page)) =>
    fences.filter(escapesCheck).map(({ line }) => `${page}:${line}`)

  expect(chosenPages().flatMap((page) => escapes(page))).toEqual([])
  expect(escapes('planted', fencesOf(fence('html', '<FeathersFind />')))).toEqual(['planted:1'])
})

it('refuses a diff that does not fit its file', () => {
  const diff = '`src/api.ts`:\n\n' + fence('diff', '   penia,\n+  maxItems: 10,')
  expect(() => projectsOf('planted', fencesOf(diff))).toThrow('planted:3: the file has no such lines')
})
