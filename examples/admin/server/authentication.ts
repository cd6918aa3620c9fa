import { AuthenticationService, JWTStrategy } from '@feathersjs/authentication'
import { LocalStrategy } from '@feathersjs/authentication-local'
import { z } from 'zod'
import { emailSchema } from '../shared/users'
import type { App, Context } from './declarations'
import { readSecret } from './settings'
import { parse } from './validation'

// An object in place of the address would reach the database as a query.
const credentialsSchema = z.object({ strategy: z.string(), email: emailSchema, password: z.string() })

function checkCredentials(context: Context) {
  if (context.data?.strategy === 'local') context.data = parse(credentialsSchema, context.data)
}

export function authentication(app: App) {
  app.set('authentication', {
    secret: readSecret(),
    entity: 'user',
    service: 'users',
    authStrategies: ['jwt', 'local'],
    jwtOptions: { expiresIn: '1d' },
    local: { usernameField: 'email', passwordField: 'password', errorMessage: 'Wrong email or password' },
  })

  const service = new AuthenticationService(app)
  service.register('jwt', new JWTStrategy())
  service.register('local', new LocalStrategy())
  app.use('authentication', service)
  app.service('authentication').hooks({ before: { create: [checkCredentials] } })
}
