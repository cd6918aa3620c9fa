/** `failNext`: calls that the server is to refuse. */
import { GeneralError } from '@feathersjs/errors'
import type { Application, HookContext, NextFunction } from '@feathersjs/feathers'
import { isServiceMethod } from '../connection/feathers-internals.js'
import { fail, statusOf } from '../support/diagnostics.js'
import type { FailNext } from './types.js'

interface Failure {
  service?: string
  method?: string
  error?: Error
}

const isError = (value: unknown): value is Error =>
  typeof value === 'object' && value !== null && 'message' in value

/** To a client, an error with no status leaves open whether the write has happened. A refusal should not. */
function withStatus(error: Error = new Error('The server failed, as failNext() asked.')): Error {
  return statusOf(error) ? error : Object.assign(new GeneralError(error.message), error)
}

export function createFailures(server: Application): FailNext {
  const failures: Failure[] = []
  const serviceAt = (path: string) => server.lookup(path)?.service as object | undefined
  const hasMethod = (service: object, name: string) => isServiceMethod(Reflect.get(service, name))
  const isMethod = (name: string) =>
    Object.values(server.services).some((it) => hasMethod(it as object, name))

  function read(args: unknown[]): Failure {
    const error = args.find(isError)
    const [first, second, third] = args.filter((it) => it != null && it !== error)
    if (typeof first === 'object') return { error, ...first }
    if (third !== undefined) fail('failNext takes its error as an Error. Pass new BadRequest(message), say.')
    const [name, method] = [first, second] as (string | undefined)[]
    const isMethodAlone = name !== undefined && !method && !serviceAt(name) && isMethod(name)
    return isMethodAlone ? { method: name, error } : { service: name, method, error }
  }

  /** A failure that no call can match would let a test pass for the wrong reason. */
  function check({ service, method, error, ...others }: Failure) {
    const [unknownKey] = Object.keys(others)
    if (unknownKey) fail(`failNext does not take "${unknownKey}". Pass { service, method, error }.`)
    if (service !== undefined && !serviceAt(service)) {
      const paths = Object.keys(server.services).join(', ')
      fail(
        `failNext: the server has no service "${service}". Pass one of: ${paths}. Pass an error as an Error.`,
      )
    }
    if (method !== undefined && !isMethod(method))
      fail(`failNext: the server has no method "${method}". Pass one such as "find" or "patch".`)
  }

  async function refuse(context: HookContext, next: NextFunction) {
    const matches = ({ service, method = context.method }: Failure) =>
      method === context.method && (service === undefined || serviceAt(service) === serviceAt(context.path))
    const at = context.params.provider ? failures.findIndex(matches) : -1
    if (at >= 0) throw withStatus(failures.splice(at, 1)[0].error)
    await next()
  }

  server.hooks({ around: { all: [refuse] } })

  return (...args: unknown[]) => {
    const failure = read(args)
    check(failure)
    failures.push(failure)
  }
}
