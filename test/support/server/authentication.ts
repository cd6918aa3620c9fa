import { randomBytes } from 'node:crypto'
import { authenticate, AuthenticationService, JWTStrategy } from '@feathersjs/authentication'
import { LocalStrategy, passwordHash } from '@feathersjs/authentication-local'
import type { Application, HookContext } from '@feathersjs/feathers'
import { hooks, resolve } from '@feathersjs/schema'

/** Limits a client's call to the rows whose `field` is the signed-in user's id. */
const ownRowsOnly = (field: string) => (context: HookContext) => {
  const { user, query } = context.params
  if (user) context.params.query = { ...query, $and: [...(query?.$and ?? []), { [field]: user.id }] }
}

function setOwner(context: HookContext) {
  const { user } = context.params
  if (user) for (const row of [context.data].flat()) row.userId = user.id
}

/** Anyone may read and create `users`, and change only their own. `notes` belong to their owner alone. */
export function authentication(app: Application) {
  app.set('authentication', {
    secret: randomBytes(32).toString('hex'),
    entity: 'user',
    service: 'users',
    authStrategies: ['jwt', 'local'],
    jwtOptions: { expiresIn: '1h' },
    // The cheapest hash that bcrypt allows keeps a sign-in quick.
    local: { usernameField: 'email', passwordField: 'password', hashSize: 4 },
  })
  const service = new AuthenticationService(app)
  service.register('jwt', new JWTStrategy())
  service.register('local', new LocalStrategy())
  app.use('authentication', service)

  const signedIn = authenticate('jwt')
  const hash = hooks.resolveData(resolve<any, any>({ password: passwordHash({ strategy: 'local' }) }))
  const hidePassword = hooks.resolveExternal(resolve<any, any>({ password: async () => undefined }))
  const self = ownRowsOnly('id')

  app.service('users').hooks({
    around: { all: [hidePassword], update: [signedIn], patch: [signedIn], remove: [signedIn] },
    before: { create: [hash], update: [self, hash], patch: [self, hash], remove: [self] },
  })
  app.service('notes').hooks({
    around: { all: [signedIn] },
    before: { all: [ownRowsOnly('userId')], create: [setOwner], update: [setOwner], patch: [setOwner] },
  })
}
