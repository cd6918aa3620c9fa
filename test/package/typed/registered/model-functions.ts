import {
  associateGet,
  connectModel,
  feathersPiniaHooks,
  onModelReady,
  useBaseModel,
  useDataStore,
  useFeathersModel,
  useInstanceDefaults,
  useModel,
  useService,
  type ModelInstance,
  type ServiceInstance,
} from 'feathers-pinia-kit'
import { defineStore } from 'pinia'
import { reactive, ref } from 'vue'
import { typeOf } from '../same.js'
import { client, pinia, type Task, type TaskQuery, type User, type UserData } from './api.js'

const taskFn = (data: ModelInstance<Task>) => {
  const withDefaults = useInstanceDefaults({ title: '', tags: [], rank: 0 }, data)
  return withDefaults as typeof withDefaults & { label: string }
}
export const LocalTask = useBaseModel<Task, TaskQuery, typeof taskFn>({ name: 'Task', idField: 'id' }, taskFn)
export const task = LocalTask({ title: 'Plan' })
export const { store } = LocalTask

typeOf(task.title).is<string>()
typeOf(task.rank).is<number>()
typeOf(task.clone().commit().label).is<string>()
typeOf(store.items[0].done).is<boolean>()
typeOf(LocalTask.findInStore({ query: { done: true } }).data[0].label).is<string>()
typeOf(LocalTask.countInStore({ query: {} })).is<number>()
// @ts-expect-error it has no service
await task.save()
// @ts-expect-error only the store has it
LocalTask.clearAll()
// @ts-expect-error no such field
LocalTask({ titel: '' })

const service = client.service('users')
const config = { pinia, idField: 'id', whitelist: ['$regex'], service }
export const useUserStore = defineStore('users', () => ({ ...useService<User>(config), filter: ref('') }))

export const useUserModel = () => {
  const Model = useModel('User', () => {
    const modelFn = (data: ModelInstance<User>) => {
      const withDefaults = useInstanceDefaults({ email: '', password: '' }, data)
      return associateGet(withDefaults, 'task', { Model: LocalTask, getId: (user) => user.id })
    }
    return useFeathersModel<User, UserData, { email?: string }, typeof modelFn>(
      { name: 'User', idField: 'id', service },
      modelFn,
    )
  })
  onModelReady('User', () => {
    service.hooks({
      around: { all: [...feathersPiniaHooks(Model)], find: [async (_context, next) => next()] },
    })
  })
  connectModel('User', () => Model, useUserStore)
  return Model
}

const UserModel = useUserModel()
export const userStore = UserModel.store
export const { data: user, queryWhen, get } = UserModel.useGet(1, { onServer: true, immediate: false })
export const { data: users, find } = UserModel.useFind(reactive({ query: {} }))
queryWhen(() => !user.value)
typeOf(users.value[0].task?.title).is<string | undefined>()
typeOf((await UserModel({ email: '' }).save()).password).is<string>()
typeOf(await useUserStore().Model.get(1)).is<ServiceInstance<User>>()
typeOf(useUserStore().items).is<ServiceInstance<User>[]>()

// With no type arguments, the record type comes from the Model function or from the service.
export const Inferred = useBaseModel({ name: 'Task' }, taskFn)
export const FromService = useFeathersModel({ name: 'User', service }, (data) =>
  useInstanceDefaults({ age: 0 }, data),
)
export const useInferredStore = defineStore('inferred', () => useService({ service }))
typeOf(Inferred().done).is<boolean>()
typeOf(FromService().email).is<string>()
typeOf(FromService().age).is<number>()
typeOf(useInferredStore().items).is<ServiceInstance<User>[]>()

export const useDrafts = defineStore('drafts', () => useDataStore<Task, TaskQuery>({ idField: 'id' }))
export const useMoreDrafts = defineStore('more', () => ({ ...useDataStore<Task>(), filter: ref('') }))
typeOf(useDrafts().getFromStore(1).value?.title).is<string | undefined>()
