import type { TestProject } from 'vitest/node'
import { startDatabaseServer } from './database-servers.js'
import { generateServer } from './generate-server.js'

export default async function prepareDatabase(project: TestProject) {
  const { database } = project.getProvidedContext()
  await generateServer(database)
  const { url, stop } = await startDatabaseServer(database)
  project.provide('databaseServer', url)
  return stop
}
