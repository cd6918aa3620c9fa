import { homedir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** As the generator names them. */
export const databases = ['sqlite', 'postgresql', 'mysql', 'mongodb'] as const
export type Database = (typeof databases)[number]

export const suiteFolder = fileURLToPath(new URL('..', import.meta.url))
export const repository = join(suiteFolder, '../..')
export const generated = join(suiteFolder, '.generated')

/** Where the generated apps find the package by its name. It finds Vue and Pinia in the repository's root. */
export const builtPackage = join(generated, 'node_modules/feathers-pinia-kit')
export const viteApp = join(generated, 'vite-app')
export const serverFolder = (database: Database) => join(generated, database)

/** Where `.ci/run` puts MySQL and MongoDB. */
export const cachedPrograms = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  'feathers-pinia-kit/databases/bin',
)

declare module 'vitest' {
  interface ProvidedContext {
    database: Database
    /** The address of the database server, with no database name. SQLite has none. */
    databaseServer: string
  }
}
