export const VIEWERS = 200
export const PROJECTS = 100
export const TASKS_PER_PROJECT = 30
export const WRITES_PER_SECOND = 10
export const SECONDS = 5

/** The clients' options in each measurement. */
export const LOAD_SCENES = {
  default: { label: 'Default options', options: {} },
  immutable: { label: "`immutableFields: ['projectId']`", options: { immutableFields: ['projectId'] } },
}
