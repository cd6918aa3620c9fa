/** Refuses a File that a REST client would send as `{}`, since JSON cannot carry one. */
import { BadRequest } from '@feathersjs/errors'
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, tagOf } from '../support/value-kinds.js'
import { beforeRestRequest } from './feathers-internals.js'
import type { FeathersService } from './feathers-types.js'

const guarded = new WeakSet<object>()

function pathOfFile(data: unknown): string | undefined {
  const paths = new Map<unknown, string[]>([[data, []]])
  for (const [value, path] of paths) {
    if (/^\[object (File|Blob|FileList)]$/.test(tagOf(value))) return path.join('.')
    if (!isContainer(value)) continue
    for (const [key, child] of Object.entries(value)) {
      if (isObject(child) && !paths.has(child)) paths.set(child, [...path, key])
    }
  }
}

/** Axios makes a form of the data when told that it is one, and `connection` can replace or transform the body. */
function isSentAsJson({ headers }: AnyData, connection: AnyData = {}): boolean {
  const isMultipart = JSON.stringify([headers, connection.headers]).includes('multipart/')
  return !isMultipart && !connection.data && !connection.transformRequest
}

/** The check waits until the request is built, because the app's hooks may upload or encode the File before that. */
export function guardFiles(restService: FeathersService, data: unknown): void {
  if (guarded.has(restService) || pathOfFile(data) === undefined) return
  guarded.add(restService)
  beforeRestRequest(restService, (request, params) => {
    const path = pathOfFile(request.body)
    if (!path || !isSentAsJson(request, params?.connection as AnyData | undefined)) return
    const message =
      'is a File, which JSON cannot carry. Upload it first and save its URL, or encode it in a hook.'
    throw new BadRequest(`This data cannot be saved: "${path}" ${message}`)
  })
}
