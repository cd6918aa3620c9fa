// @vitest-environment happy-dom
import { mount } from '@vue/test-utils'
import * as kit from 'feathers-pinia-kit'
import { expect, it, onTestFinished } from 'vitest'
import { computed, ref, toRefs, watch } from 'vue'
import { z } from 'zod'
import { settle } from '../support/settle.js'
import { takeWarnings } from '../support/warnings.js'
import { setUp } from './support.js'

type Setup = (tasks: any) => object
const useForm: any = kit.useForm
const onServer = { paginateOn: 'server' }

/** Mounts the component twice in one app, and gives the warnings once the server has answered. */
async function warningsOf(template: string, setup: Setup = () => ({})) {
  const { pinia, api, tasks } = setUp()
  const { FeathersFind, FeathersGet, FeathersCount, FeathersFormWrapper, FeathersInputWrapper } = kit
  const Page = {
    components: { FeathersFind, FeathersGet, FeathersCount, FeathersFormWrapper, FeathersInputWrapper },
    setup: () => ({ tasks, ...setup(tasks) }),
    template: `<div>${template}</div>`,
  }
  const page = mount(
    { components: { Page }, template: '<Page /><Page />' },
    { global: { plugins: [pinia, api] } },
  )
  onTestFinished(() => page.unmount())
  await settle()
  return takeWarnings()
}

it.each<[string, RegExp]>([
  ['<FeathersFind service="tasks" :params="{ done: true }" />', /"done" is among the params/],
  ['<FeathersFind service="tasks" :params="{ $limit: 1 }" />', /"\$limit" is among the params/],
  ['<FeathersFind service="tasks" :query="{ query: { done: true } }" />', /another "query"/],
  ['<FeathersFind service="tasks" :query="{ $sort: { id: `desc` } }" />', /\{ id: -1 \}/],
  ['<FeathersFind service="tasks" :limit="5" />', /"limit".*Put it in :query/],
  ['<FeathersFind service="tasks" :query-whn="false" />', /Write "queryWhen"/],
  ['<FeathersFind service="tasks" realtime="on" />', /one of 'merge'/],
  ['<FeathersCount service="tasks" :filter="{}" />', /Put it in :query/],
  ['<FeathersGet service="tasks" />', /has no id/],
  ['<FeathersFormWrapper />', /no item and no service/],
  ['<FeathersFormWrapper service="tasks" :schema="{ title: String }" />', /Standard Schema/],
  ['<FeathersFormWrapper service="tasks" validate-on="change" />', /one of 'submit'/],
  ['<FeathersFormWrapper service="tasks" :model-value="{}" />', /as :item/],
  ['<FeathersFormWrapper :item="tasks.new()" />', /made by new\(\) in a template/],
  ['<FeathersInputWrapper prop="done" />', /has no item/],
])('warns once of %s', async (template, message) => {
  expect(await warningsOf(template)).toEqual([expect.stringMatching(message)])
})

it.each<[string, Setup, RegExp]>([
  ['a destructured list', (tasks) => ({ rows: tasks.useFind({}, onServer).data }), /destructured/],
  ['a destructured get', (tasks) => ({ task: tasks.useGet(1).data }), /destructured/],
  ['a form with no getter', (tasks) => useForm(tasks.getFromStore(1).value), /Pass a getter/],
  ['a function for a schema', (tasks) => useForm(tasks.new(), { schema: () => true }), /Standard Schema/],
  ['a misspelled listener', (tasks) => useForm(tasks.new(), { onSave() {} }), /Write "onSaved"/],
  ['autosave with no time', (tasks) => useForm(tasks.new(), { autosave: ref(true) }), /milliseconds/],
])('warns once of %s', async (_, setup, message) => {
  expect(await warningsOf('', setup)).toEqual([expect.stringMatching(message)])
})

function watchedList(tasks: any) {
  const list = tasks.useFind({}, onServer)
  watch(
    () => list.data,
    () => {},
  )
  return {}
}

function peekedList(tasks: any) {
  const list = tasks.useFind({}, onServer)
  return { list, first: list.data }
}

it.each<[string, Setup?]>([
  ['<FeathersFind service="tasks" class="wide" data-test="list" :query="{ done: true }" />', undefined],
  ['<FeathersGet service="tasks" :id="undefined" /><FeathersFormWrapper :item="undefined" />', undefined],
  [
    '<FeathersFormWrapper service="tasks" :schema="schema" autosave="500" />',
    () => ({ schema: z.object({}) }),
  ],
  ['<FeathersFormWrapper :item="task" />', (tasks) => ({ task: tasks.new() })],
  ['<FeathersFormWrapper :item="lazy" />', (tasks) => ({ lazy: computed(() => tasks.new()) })],
  ['{{ total }}', (tasks) => ({ total: toRefs(tasks.useFind({}, onServer)).total })],
  ['{{ list.data.length }}', peekedList],
  ['A watched list', watchedList],
])('has nothing to say of %s', async (template, setup) => {
  expect(await warningsOf(template, setup)).toEqual([])
})
