import { NotAuthenticated } from '@feathersjs/errors'
import type { Application, HookContext, Params } from '@feathersjs/feathers'
import { password, type User } from './records.js'

interface Credentials {
  strategy: string
  email?: string
  password?: string
  accessToken?: string
}

const hour = 3600
const encode = (part: object) => btoa(JSON.stringify(part)).replaceAll('=', '')

/**
 * Answers the authentication client as `@feathersjs/authentication` does, which needs Node. Its tokens
 * have the shape of a JWT but no signature, and one password fits all: it is for demos only.
 */
export function authentication(app: Application) {
  const owners = new Map<string | undefined, User['id']>()

  function issueToken({ id }: User) {
    const payload = { sub: String(id), jti: owners.size, exp: Math.floor(Date.now() / 1000) + hour }
    const token = `${encode({ alg: 'none', typ: 'JWT' })}.${encode(payload)}.`
    owners.set(token, id)
    return token
  }

  async function identify(credentials: Credentials) {
    const users: User[] = await app.service('users').find({ paginate: false })
    const user = users.find(({ id, email }) =>
      credentials.strategy === 'jwt'
        ? id === owners.get(credentials.accessToken)
        : email === credentials.email && password === credentials.password,
    )
    if (!user) throw new NotAuthenticated('Invalid login')
    return user
  }

  app.use('authentication', {
    async create(credentials: Credentials, { connection }: Params) {
      const { strategy } = credentials
      const user = await identify(credentials)
      if (connection) connection.user = user
      const accessToken = strategy === 'jwt' ? credentials.accessToken : issueToken(user)
      return { accessToken, authentication: { strategy }, user }
    },
    async remove(_id: null, { connection }: Params) {
      const user = connection?.user
      if (!user) throw new NotAuthenticated('Not authenticated')
      delete connection.user
      return { user }
    },
  })
  // Its events would hand one user's token to the others.
  app.service('authentication').publish(() => [])
}

/** Refuses a client that has not signed in. */
export function signedIn({ params }: HookContext) {
  if (params.provider && !params.user) throw new NotAuthenticated('Sign in first')
}
