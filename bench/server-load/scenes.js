export const VIEWERS = 200
export const PROJECTS = 100
export const TASKS_PER_PROJECT = 30
export const WRITES_PER_SECOND = 10
export const SECONDS = 5

/** The clients' options in each measurement. With `safeWrites`, the server has it too. */
export const LOAD_SCENES = {
  default: { label: 'Default options', options: {} },
  immutable: { label: "`immutableFields: ['projectId']`", options: { immutableFields: ['projectId'] } },
  safe: { label: '`safeWrites`', options: { safeWrites: true } },
}
