import { feathers } from '@feathersjs/feathers'
import {
  createPiniaClient,
  useAuth,
  useBaseModel,
  useFeathers,
  useFeathersModel,
  useInstanceDefaults,
  type FeathersPiniaClient,
  type PiniaService,
} from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { typeOf } from '../same.js'

export const client = feathers()
export const api = createPiniaClient(client, {
  pinia: createPinia(),
  services: {
    tasks: {
      setupInstance: (task, { app }) => useInstanceDefaults({ user: app.service('users').new() }, task),
      handleEvents: { patched: (task) => task.title.length > 0 },
    },
  },
})

// The fields are unchecked, as Feathers leaves them. The library's own members keep their types.
export const tasks: PiniaService = api.service('any/path')
export const task = await tasks.create({ title: 'Plan' })
export const page = await tasks.find()
task.title.trim()
page.data[0].title.trim()
await tasks.archive({ before: new Date() })
tasks.hooks({ before: { all: [(context) => typeOf(context.path).is<string>()] } })
typeOf(task.clone().isPending).is<boolean>()
typeOf(page.total).is<number>()
// @ts-expect-error no such mode
tasks.useFind({}, { paginateOn: 'browser' })

export const installed: FeathersPiniaClient = useFeathers().api
installed.service('tasks').useFind().data[0].title.trim()
useAuth({ api, servicePath: 'users' }).user.value?.email.trim()
useBaseModel({ name: 'Tag' }, (data) => data)({ label: '' }).label.trim()
useFeathersModel({ name: 'Task', service: client.service('tasks') })().title.trim()
