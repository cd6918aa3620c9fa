import { readFileSync } from 'node:fs'
import { ObjectIdSchema, Type } from '@feathersjs/typebox'

// This folder is copied into the generated app's `src`.
export const { database } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
).feathers

export const idField = database === 'mongodb' ? '_id' : 'id'
export const idSchema = database === 'mongodb' ? ObjectIdSchema() : Type.Number()
