import {
  BaseModel,
  defineStore,
  models,
  setupFeathersPinia,
  useFindWatched,
  type RecordOf,
} from 'feathers-pinia-kit'
import { acceptHMRUpdate, storeToRefs } from 'pinia'
import { typeOf } from '../same.js'
import { client, pinia } from './api.js'

export class Todo extends BaseModel {
  declare id: number
  title = ''
  due?: Date

  static instanceDefaults() {
    return { title: 'New' }
  }

  static setupInstance(todo: Partial<Todo>) {
    if (todo.due) todo.due = new Date(todo.due)
  }

  get shout() {
    return this.title.toUpperCase()
  }
}

export class Note extends BaseModel {
  declare text: string

  constructor(data: Partial<Note>, options: Record<string, unknown> = {}) {
    super(data, options)
  }
}

export const useTodos = defineStore('todos', {
  servicePath: 'tasks',
  Model: Todo,
  clients: { api: client },
  handleEvents: { created: (todo) => todo.title.length > 0 },
  state: () => ({ selectedId: 0 }),
  getters: {
    titles: (state) => Object.values(state.itemsById).map((todo) => todo.title),
    selected(): Todo | null {
      return this.getFromStore(this.selectedId)
    },
  },
  actions: {
    async rename(title: string) {
      this.selectedId = this.titles.length
      return this.patch(this.selectedId, { title })
    },
    afterFind(response: { summary: string }) {
      return response.summary
    },
  },
})
export const useNotes = defineStore({ servicePath: 'notes', model: Note })
export class Legacy extends BaseModel {
  static instanceDefaults() {
    return { title: '' }
  }
}
export const useLegacy = defineStore({ servicePath: 'legacy', Model: Legacy })
export const usePlain = defineStore({ servicePath: 'plain' })
export const configured = setupFeathersPinia({ clients: { api: client }, idField: '_id' })
export const { defineStore: defineServiceStore } = configured

export const store = useTodos(pinia)
export const { Model } = store
export const list = store.useFind({ query: {}, onServer: true })
export const hot = acceptHMRUpdate(useTodos, {})
export const listed = new models.api.Todo({ title: '' })

typeOf(store.items).is<Todo[]>()
typeOf(store.titles).is<string[]>()
typeOf(store.selected).is<Todo | null>()
typeOf(storeToRefs(store).selectedId.value).is<number>()
typeOf(await store.rename('')).is<Todo>()
typeOf(await store.count()).is<number>()
typeOf(list.data.value).is<Todo[]>()
typeOf(new Model({ title: '' }).addToStore().clone()).is<Todo>()
typeOf((await Todo.find()).data).is<Todo[]>()
typeOf(await Todo.create([{ title: '' }])).is<Todo[]>()
typeOf(Todo.createInStore({ title: '' })).is<Todo>()
typeOf(Todo.getFromStore(1)).is<Todo | null>()
typeOf(useFindWatched({ model: Todo }).items.value).is<Todo[]>()
typeOf(await Note.get(1)).is<Note>()
typeOf(useNotes().items).is<Note[]>()
typeOf(new Note({})).is<RecordOf<typeof Note>>()
Todo.on('created', (todo) => typeOf(todo).is<Todo>())
typeOf(await Todo.patch(null, { title: '' }, { query: {} })).is<Todo[]>()
typeOf(await Todo.remove(1)).is<Todo>()
typeOf(Todo.patchInStore(1, { title: '' })).is<Todo | null>()

// With no declared fields, any field is allowed.
export const legacy = useLegacy()
export const made = new legacy.Model({ title: '' }).addToStore()
made.title.trim()
legacy.items[0].title.trim()
legacy.Model.getFromStore(1)?.title.trim()
usePlain().items[0].anything.trim()
listed.title.trim()

// @ts-expect-error no such field
await store.patch(1, { titel: '' })
// @ts-expect-error no such field
await Todo.create({ titel: '' })
// @ts-expect-error no such state
store.selectedID = 1
// @ts-expect-error a path is needed
defineStore({ Model: Todo })
