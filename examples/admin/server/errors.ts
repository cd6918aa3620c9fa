import { FeathersError, GeneralError } from '@feathersjs/errors'
import type { NextFunction } from '@feathersjs/feathers'
import { ERROR as DATABASE_ERROR } from '@feathersjs/knex'
import type { Context } from './declarations'

/** A hook that keeps from clients the text of an error which nobody has planned for. It may hold SQL or paths. */
export async function hideUnexpectedErrors({ params, path, method }: Context, next: NextFunction) {
  try {
    await next()
  } catch (error) {
    if (!params.provider) throw error
    if (error instanceof FeathersError && !(error instanceof GeneralError)) {
      if (!(DATABASE_ERROR in error)) throw error
      // These are the caller's mistakes, such as an id that is no number.
      if (error.code === 400 || error.code === 404) {
        throw Object.assign(error, { message: 'The database refused this request' })
      }
    }
    console.error(`${path}.${method} failed:`, error)
    throw new GeneralError('Something went wrong on the server')
  }
}
