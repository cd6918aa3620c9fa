import { FeathersError, GeneralError } from '@feathersjs/errors'
import type { NextFunction } from '@feathersjs/feathers'
import type { Context } from './declarations'

/** A hook that logs an error which nobody has planned for. Its text may hold SQL or paths, so no client gets it. */
export async function hideUnexpectedErrors({ params, path, method }: Context, next: NextFunction) {
  try {
    await next()
  } catch (error) {
    const isPlanned = error instanceof FeathersError && !(error instanceof GeneralError)
    if (isPlanned || !params.provider) throw error
    console.error(`${path}.${method} failed:`, error)
    throw new GeneralError('Something went wrong on the server')
  }
}
