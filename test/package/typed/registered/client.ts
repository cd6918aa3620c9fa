import type { Params } from '@feathersjs/feathers'
import { createPiniaClient, useFeathers, type RecordOf, type ServiceInstance } from 'feathers-pinia-kit'
import { storeToRefs } from 'pinia'
import { computed, createApp, reactive, ref } from 'vue'
import { typeOf } from '../same.js'
import { api, client, pinia, type Task, type TaskQuery, type User } from './api.js'

createApp({}).use(pinia).use(api)
typeOf(useFeathers().api).is<typeof api>()
export const signedIn = await api.authenticate({ strategy: 'local' })

// Everything is exported, so that each type has to be nameable in a declaration.
export const tasks = api.service('tasks')
export const task = await tasks.get(1)
export const page = await tasks.find({ query: { done: false } })
export const list = tasks.useFind(() => ({ query: { done: ref(true) } }), { paginateOn: 'server' })
export const one = tasks.useGet(ref<number | null>(null))
export const stored = tasks.findInStore(computed(() => ({ query: {} })))
export const { store } = tasks
export const { items, pagination, pendingById, eventLocksById, associations } = storeToRefs(store)
export const { latestQuery, error, request, find, toPage } = list
export const held = ref(task)
export const pushed = api.pushToStore([{ id: 1 }], 'users')

typeOf(task).is<ServiceInstance<Task>>()
typeOf(task).is<RecordOf<'tasks'>>()
typeOf(task).is<RecordOf<typeof store>>()
typeOf(page.data).is<ServiceInstance<Task>[]>()
typeOf(await tasks.find({ paginate: false })).is<ServiceInstance<Task>[]>()
typeOf(list.data).is<ServiceInstance<Task>[]>()
typeOf(one.data).is<ServiceInstance<Task> | null>()
typeOf(stored.data).is<ServiceInstance<Task>[]>()
typeOf(new store.Model({ title: '' })).is<ServiceInstance<Task>>()
typeOf(store.items).is<ServiceInstance<Task>[]>()
typeOf(store.itemsById[1]).is<ServiceInstance<Task>>()
typeOf(held.value).is<ServiceInstance<Task>>()
typeOf(reactive({ tasks }).tasks.countInStore().value).is<number>()
typeOf(tasks.getFromStore(1).value).is<ServiceInstance<Task> | null>()
typeOf((await tasks.count()).total).is<number>()
typeOf(await task.clone({ done: true }).save({ diff: ['done'] })).is<ServiceInstance<Task>>()
typeOf(await tasks.create([{ title: 'Plan' }])).is<ServiceInstance<Task>[]>()
typeOf(await tasks.patch(null, { done: true }, { query: {} })).is<ServiceInstance<Task>[]>()
typeOf(await tasks.patch(1, { 'place.city': 'Oslo', $push: { tags: 'a' } })).is<ServiceInstance<Task>>()
typeOf(tasks.createInStore(ref([{ id: 1 }]))).is<ServiceInstance<Task>[]>()
typeOf(tasks.patchInStore(1, ref({ done: true }))).is<ServiceInstance<Task> | null>()
typeOf(await tasks.archive({ before: new Date() })).is<{ count: number }>()
typeOf(pushed).is<ServiceInstance<User>[]>()

// Values whose types are interfaces, which have no index signature.
declare const query: TaskQuery
declare const params: Params<TaskQuery>
declare const row: Task
await tasks.find({ query, temps: true })
await tasks.find(params)
await task.save({ data: row, with: row, diff: row })

tasks.on('created', (created) => typeOf(created).is<Task>())
tasks.on('progress', (percent: number) => percent)
tasks.hooks({ before: { find: [(context) => typeOf(context.path).is<string>()] } })
tasks.hooks({ around: { all: [async (_context, next) => next()] } })
store.service.on('created', () => {})
store.$patch({ servicePath: 'todos' })

// Other shapes of service.
export const users = api.service('users')
typeOf((await users.find()).data).is<ServiceInstance<User>[]>()
typeOf(await users.create({ email: '', password: '' })).is<ServiceInstance<User>>()
typeOf(await users.patch(1, { newPassword: '' })).is<ServiceInstance<User>>()
typeOf(users.new({ password: '' })).is<ServiceInstance<User>>()
typeOf((await api.service('tags').find())[0].label).is<string>()
typeOf(api.service('mails').new().to).is<string>()
export const order = await api.service('orders').get(1)
typeOf(order.isPending).is<'yes' | 'no'>()
export const event = await api.service('events').create({ kind: 'call', phone: '' })
if (event.kind === 'call') typeOf(event.phone).is<string>()
export const log = await api.service('logs').get(1)
log.message.trim()

// @ts-expect-error no such service
api.service('taks')
// @ts-expect-error no such field
export const title = task.titel
// @ts-expect-error no such field
tasks.new({ titel: '' })
// @ts-expect-error no such field
await tasks.create({ titel: '' })
// @ts-expect-error no such field
await tasks.patch(1, { titel: '' })
// @ts-expect-error the field is a boolean
await tasks.patch(1, { done: 'yes' })
// @ts-expect-error a patch of many needs a query
await tasks.patch(null, { done: true })
// @ts-expect-error an id is needed
await tasks.remove(undefined)
// @ts-expect-error the custom method takes a date
await tasks.archive({ before: 1 })
// @ts-expect-error no such method
await users.archive({})
// @ts-expect-error flags are read-only
task.isPending = true
// @ts-expect-error no such mode
tasks.useFind({}, { paginateOn: 'browser' })
// @ts-expect-error no such service
createPiniaClient(client, { pinia, services: { taks: {} } })
// @ts-expect-error a Pinia is needed
createPiniaClient(client, { idField: 'id' })
