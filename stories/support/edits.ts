import type { Application, Query } from '@feathersjs/feathers'
import type { Task } from './server/records.js'

type Edit = (app: Application) => Promise<unknown>

/** Writes on the server, by the label of their button. */
export type Edits = Record<string, Edit>

/** The first match by id, if there is one, so that a button can be pressed any number of times. */
const firstTask = (app: Application, query: Query): Promise<Task[]> =>
  app.service('tasks').find({ paginate: false, query: { $sort: { id: 1 }, $limit: 1, ...query } })

const addTask: Edit = (app) => app.service('tasks').create({ title: 'Answer the support mail', priority: 1 })

const patchTask =
  (query: Query, change: (task: Task) => Partial<Task>): Edit =>
  async (app) => {
    for (const task of await firstTask(app, query)) await app.service('tasks').patch(task.id, change(task))
  }

const removeTask =
  (query: Query): Edit =>
  async (app) => {
    for (const task of await firstTask(app, query)) await app.service('tasks').remove(task.id)
  }

/** "Title" becomes "Title (v2)", and that "Title (v3)". */
function revised(text: string) {
  const [, base, version = 1] = /^(.*?)(?: \(v(\d+)\))?$/.exec(text)!
  return `${base} (v${Number(version) + 1})`
}

export const listEdits: Edits = {
  'Add a task': addTask,
  'Finish a task': patchTask({ done: false }, () => ({ done: true })),
  'Remove the first task': removeTask({}),
}

export const firstTaskEdits: Edits = {
  'Change the title': patchTask({ id: 1 }, ({ title }) => ({ title: revised(title) })),
  'Change the priority': patchTask({ id: 1 }, ({ priority }) => ({ priority: (priority % 3) + 1 })),
  'Remove the task': removeTask({ id: 1 }),
}
