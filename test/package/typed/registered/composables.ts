import {
  associateFind,
  associateGet,
  clearStorage,
  defineValues,
  feathersPiniaAutoImport,
  syncWithStorage,
  useAuth,
  useBackup,
  useClone,
  useClones,
  useFindWatched,
  useForm,
  useGetWatched,
  usePagination,
  useSyncStatus,
  type ServiceInstance,
  type UnsavedWrite,
  type UseSyncStatusReturn,
} from 'feathers-pinia-kit'
import { OFetch } from 'feathers-pinia-kit/ofetch'
import { defineStore } from 'pinia'
import { reactive, ref } from 'vue'
import { z } from 'zod'
import { typeOf } from '../same.js'
import { api, type Task, type User, type UserData } from './api.js'

const tasks = api.service('tasks')
const task = tasks.new()

export const form = useForm(() => tasks.getFromStore(1).value, {
  schema: z.object({ title: z.string() }),
  onSaved: (saved) => typeOf(saved).is<ServiceInstance<Task>>(),
})
export const useEditor = () => ({ ...useForm(task) })
typeOf(form.clone.value).is<ServiceInstance<Task> | null>()
typeOf(form.changes.value.title).is<string | undefined>()
typeOf(form.errors.value['place.city']).is<string | undefined>()
// @ts-expect-error no such field
export const message = form.errors.value.titel

declare const props: Readonly<{ task: ServiceInstance<Task>; user?: ServiceInstance<User>; label: string }>
export const clone = useClone(props, 'task')
export const clones = useClones(props, { useExisting: true })
typeOf(clone.value.title).is<string>()
typeOf(clones.user.value?.email).is<string | undefined>()
// @ts-expect-error no such prop
useClone(props, 'taks')

export const backup = useBackup(ref(task), { onlyProps: ['title'] })
export const useDraft = () => ({ ...useBackup(ref(task)) })
typeOf(backup.data.value.title).is<string>()

export const watched = useFindWatched({ model: 'tasks', params: { query: {} } })
export const useList = () => ({
  ...useFindWatched({ model: tasks }),
  ...useGetWatched({ model: tasks, id: 1 }),
})
export const pager = usePagination(reactive({ $limit: 5, $skip: 0 }), watched.latestQuery)
export const usePager = () => ({ ...pager })
typeOf(watched.items.value).is<ServiceInstance<Task>[]>()
typeOf(
  useGetWatched({ model: api.service('users'), id: ref(1) }).item.value,
).is<ServiceInstance<User> | null>()
// @ts-expect-error no such service
useFindWatched({ model: 'taks' })

export const withUser = associateGet(task, 'user', { Model: 'users', getId: ({ userId }) => userId })
export const withTasks = associateFind(api.service('users').new(), 'tasks', {
  Model: tasks,
  makeParams: () => null,
})
export const withMethod = defineValues(task, { finish: () => task.save({ data: { done: true } }) })
typeOf(withUser.user).is<ServiceInstance<User> | null>()
typeOf(withUser._user.isPending).is<boolean>()
typeOf(withTasks.tasks).is<ServiceInstance<Task>[]>()

export const useAuthStore = defineStore('auth', () => useAuth({ api, servicePath: 'users' }))
export const useSessionStore = defineStore('session', () => {
  const auth = useAuth({ api, userStore: api.service('users').store, onSuccess: (result) => result.user.id })
  return { ...auth, greeting: ref('') }
})
typeOf(useAuthStore().user?.email).is<string | undefined>()
typeOf(useSessionStore().user?.email).is<string | undefined>()
typeOf(useAuth<UserData, User>({ api, servicePath: 'users' }).user.value).is<User | null>()
// @ts-expect-error the password is missing
await useAuth<UserData>({ api }).authenticate({ email: '' })

export const sync = syncWithStorage(tasks.store, ['itemsById'], sessionStorage)
export const cleared = clearStorage(localStorage)
export const tools = { OFetch, feathersPiniaAutoImport }

export const status: UseSyncStatusReturn = useSyncStatus()
export const failedWrites: UnsavedWrite[] = status.writes.value.filter(({ state }) => state === 'failed')
