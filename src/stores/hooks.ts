import type { HookContext, NextFunction } from '@feathersjs/feathers'
import { METHOD_ARGUMENTS } from '../connection/method-arguments.js'
import { CALLER, SEND } from '../connection/params.js'
import { withService } from '../engine/engine.js'
import { bind, ENGINE } from '../engine/source.js'
import type { Source } from '../models/source-types.js'
import { fail } from '../support/diagnostics.js'

/**
 * Around hooks that bring calls made directly on a Feathers service into a Model's store. The Model's own
 * methods need none.
 *
 * @example
 * client.service('tasks').hooks({ around: { all: [...feathersPiniaHooks(Task)] } })
 */
export function feathersPiniaHooks(
  Model: Exclude<Source, string>,
): ((context: HookContext, next: NextFunction) => Promise<void>)[] {
  bind(Model, () => fail('feathersPiniaHooks takes a Model, not a path.'))

  async function intoStore(context: HookContext, next: NextFunction) {
    const names = METHOD_ARGUMENTS[context.method]
    if (!names || context.params[CALLER] === context.service) return next()

    async function send(args: unknown[]) {
      ;[...names!, 'params'].forEach((name, at) => Reflect.set(context, name, args[at]))
      await next()
      return context.result
    }
    const { actions } = withService(bind(Model, String)[ENGINE])
    const call = actions[context.method as 'find'] as (...args: unknown[]) => Promise<unknown>
    context.result = await call(...names.map((name) => context[name]), {
      ...context.params,
      [SEND]: { method: context.method, send },
    })
  }

  return [intoStore]
}
