import { cached } from '../support/objects.js'

const fieldsByClass = new WeakMap<object, Set<string>>()

/** The class whose fields are being found out, and the proxy that its `super()` returns meanwhile. */
let trial: { Model: object; start(): object } | undefined

export const standInFor = (Model: object): object | undefined =>
  trial?.Model === Model ? trial.start() : undefined

/**
 * The fields that a class declares. Without `useDefineForClassFields` they compile to assignments, which look
 * like any edit. So the class is run once on a stand-in: what it sets before it reads anything is a field.
 */
export function classFieldsOf(Model: new (data: object) => object): Set<string> {
  return cached(fieldsByClass, Model, () => {
    const fields = new Set<string>()
    let hasRead = false
    const watcher: ProxyHandler<object> = {
      get: (target, key) => ((hasRead = true), Reflect.get(target, key)),
      defineProperty(target, key, member) {
        if (!hasRead) fields.add(key as string)
        return Reflect.defineProperty(target, key, member)
      },
    }
    const outer = trial
    trial = { Model, start: () => ((hasRead = false), new Proxy({}, watcher)) }
    try {
      new Model(new Proxy({}, watcher))
    } catch {
      // A constructor may need real data. Its fields were set before it came to that.
    } finally {
      trial = outer
    }
    return fields
  })
}
