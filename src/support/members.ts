type Getters = Record<string, () => unknown>
type Results<G extends Getters> = { readonly [K in keyof G]: ReturnType<G[K]> }

function define<T extends object>(
  target: T,
  members: object,
  describe: (member: never) => PropertyDescriptor,
) {
  for (const [name, member] of Object.entries(members)) {
    Object.defineProperty(target, name, {
      enumerable: false,
      configurable: true,
      ...describe(member as never),
    })
  }
  return target
}

/**
 * Adds values or methods that are no data: they are never diffed or sent.
 *
 * @example
 * setupInstance: (task) => defineValues(task, { finish() { return task.save({ data: { done: true } }) } })
 */
export function defineValues<T extends object, V extends object>(
  target: T,
  values: V & ThisType<T & V>,
): T & V {
  return define(target, values, (value) => ({ value, writable: true })) as T & V
}

/**
 * Adds computed members that are no data.
 *
 * @example
 * setupInstance: (user) => defineGetters(user, { fullName() { return `${this.first} ${this.last}` } })
 */
export function defineGetters<T extends object, G extends Getters>(
  target: T,
  getters: G & ThisType<T>,
): T & Results<G> {
  return define(target, getters, (get) => ({ get })) as T & Results<G>
}

/**
 * Adds setters that are no data. A getter of the same name stays.
 *
 * @example
 * defineSetters(user, { fullName(name: string) { [this.first, this.last] = name.split(' ') } })
 */
export function defineSetters<T extends object, S extends Record<string, (value: never) => void>>(
  target: T,
  setters: S & ThisType<T>,
): T & { [K in keyof S]: Parameters<S[K]>[0] } {
  return define(target, setters, (set) => ({ set })) as T & { [K in keyof S]: Parameters<S[K]>[0] }
}

/**
 * Adds computed members whose getters are given the record.
 *
 * @example
 * defineVirtualProperties(post, { author: (post) => users.getFromStore(post.userId).value })
 */
export function defineVirtualProperties<T extends object, G extends Record<string, (record: T) => unknown>>(
  target: T,
  getters: G,
): T & { readonly [K in keyof G]: ReturnType<G[K]> } {
  const describe = (getter: unknown) => ({
    get(this: T) {
      return typeof getter === 'function' ? getter.call(this, this) : getter
    },
  })
  return define(target, getters, describe) as T & { [K in keyof G]: ReturnType<G[K]> }
}

/**
 * Adds one computed member whose getter is given the record.
 *
 * @example
 * defineVirtualProperty(task, 'isLate', (task) => task.due < new Date())
 */
export function defineVirtualProperty<T extends object, K extends string, V>(
  target: T,
  name: K,
  getter: (record: T) => V,
): T & { readonly [P in K]: V } {
  return defineVirtualProperties(target, { [name]: getter }) as T & { [P in K]: V }
}
