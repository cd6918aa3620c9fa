import { authenticate } from '@feathersjs/authentication'
import { passwordHash } from '@feathersjs/authentication-local'
import { NotFound } from '@feathersjs/errors'
import { KnexService } from '@feathersjs/knex'
import { hooks, resolve } from '@feathersjs/schema'
import { signUpSchema, type User } from '../../shared/users'
import type { App, Context } from '../declarations'
import { refuse, validateData, validateQuery } from '../validation'

const hashPassword = hooks.resolveData(
  resolve<User, Context>({ password: passwordHash({ strategy: 'local' }) }),
)
const hidePassword = hooks.resolveExternal(resolve<User, Context>({ password: () => undefined }))

function onlyOneself({ id, params }: Context) {
  if (params.provider && String(id) !== String(params.user.id)) throw new NotFound('There is no such user')
}

async function refuseTakenEmail({ app, data }: Context) {
  const taken = await app.get('database')('users').where({ email: data.email }).first('id')
  if (taken) throw refuse('email', 'This address has an account already')
}

/** Anyone may sign up, and then read their own account. */
export function users(app: App) {
  app.use('users', new KnexService({ Model: app.get('database'), name: 'users' }), {
    methods: ['get', 'create'],
  })
  app.service('users').hooks({
    around: { all: [hidePassword], get: [authenticate('jwt')] },
    before: {
      get: [validateQuery({}), onlyOneself],
      create: [validateQuery({}), validateData(signUpSchema), refuseTakenEmail, hashPassword],
    },
  })
}
