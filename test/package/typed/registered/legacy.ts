import type { Application } from '@feathersjs/feathers'
import type { FeathersPiniaClient } from 'feathers-pinia-kit'
import {
  defineAuthStore,
  handleClones,
  setupFeathersPinia,
  useFeathersModel,
  useFind,
  useGet,
  type AnyData,
  type ModelStatic,
  type Params,
  type QueryWhenContext,
  type ServiceInstance,
} from 'feathers-pinia-kit/legacy'
import { computed, ref } from 'vue'
import { typeOf } from '../same.js'
import { api, client, type ServiceTypes, type Task } from './api.js'

// A function written for any client takes a typed one.
export const anyApi: FeathersPiniaClient = api
anyApi.service('tasks').useFind().data[0].title.trim()
declare const generated: FeathersPiniaClient<Application<ServiceTypes, { host: string }>>
export const anyGenerated: FeathersPiniaClient = generated

// The fields of a query are offered, and nothing is refused for them.
interface OwnQuery {
  search: string
}
declare const ownQuery: OwnQuery
await api.service('tasks').find({ query: ownQuery })
await api.service('tasks').find({ query: { done: 'true', 'user.name': ref('Ann'), $limit: '5' } })

const { defineStore, BaseModel } = setupFeathersPinia({ clients: { api: client }, ssr: ref(false) })

class Note extends BaseModel {
  text = ''
  static instanceDefaults(_data: AnyData, { models, store }: { models: AnyData; store: AnyData }) {
    return { text: `${models.api.Note.idField} ${store.servicePath}` }
  }
  static setupInstance(data: AnyData) {
    return data
  }
}
defineStore({ servicePath: 'notes', Model: Note, skipRequestIfExists: true })
const model: ModelStatic<Note> = Note
typeOf(Note.servicePath).is<string>()

const params = computed((): Params => ({ query: {} }))
const queryWhen = computed(() => (context: QueryWhenContext) => !context.items.value.length)
typeOf(useFind({ model, params, queryWhen }).items.value[0].text).is<string>()
typeOf(useGet({ model: Note, id: ref(1) }).item.value?.text).is<string | undefined>()

const Tasks = useFeathersModel<Task>({ name: 'Task', service: client.service('tasks') })
typeOf(useFind({ query: {}, store: Tasks.store }).data.value[0].title).is<string>()
typeOf(useGet(1, { store: Tasks.store }).data.value?.title).is<string | undefined>()
typeOf(Tasks.useFindWatched({ params }).items.value[0].title).is<string>()
typeOf(useFind(params, {}, { service: api.service('tasks') }).data[0].title).is<string>()

declare const props: { task: ServiceInstance<Task, AnyData>; label: string }
const { clones, saveHandlers } = handleClones(props)
typeOf(clones.task.title).is<string>()
typeOf((await saveHandlers.save_task(['title'], { commit: false })).item.done).is<boolean>()
// @ts-expect-error that prop is no instance
void saveHandlers.save_label

const auth = defineAuthStore({
  feathersClient: client,
  state: () => ({ userId: 0 }),
  getters: { hasUser: (state) => state.isAuthenticated && state.userId > 0 },
  actions: {
    handleResponse(response: AnyData) {
      this.userId = response.user.id
      this.setLoaded()
    },
  },
})()
typeOf(auth.hasUser).is<boolean>()
await auth.authenticate({ strategy: 'local' })
