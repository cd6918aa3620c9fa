import { SKIP_FLAG } from './vue-internals.js'

/** `this.#cents`, and what TypeScript, esbuild and Babel make of it for older browsers. */
const PRIVATE_FIELD = /\.#|\.set\(this,|(privateAdd|PrivateField\w*)\(this,/

interface ClassTraits {
  hasPrivateFields: boolean
  hasGetters: boolean
}

const NO_TRAITS: ClassTraits = { hasPrivateFields: false, hasGetters: false }
const traits = new WeakMap<object, ClassTraits>()

function traitsOf(prototype: object | null): ClassTraits {
  if (!prototype || !Object.getPrototypeOf(prototype)) return NO_TRAITS
  let found = traits.get(prototype)
  if (!found) {
    const inherited = traitsOf(Object.getPrototypeOf(prototype))
    const members = Object.getOwnPropertyDescriptors(prototype)
    // Reflection shows no private field, but the source of the class does.
    const source = String(Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value)
    found = {
      hasPrivateFields: inherited.hasPrivateFields || PRIVATE_FIELD.test(source),
      hasGetters: inherited.hasGetters || Object.values(members).some(({ get }) => get),
    }
    traits.set(prototype, found)
  }
  return found
}

/** Whether an instance has state that neither a copy of its fields nor a proxy could reach. */
export function hasPrivateState(instance: object): boolean {
  const { hasPrivateFields, hasGetters } = traitsOf(Object.getPrototypeOf(instance))
  // Getters with no field to read must have their values from somewhere else.
  return hasPrivateFields || (hasGetters && !Reflect.ownKeys(instance).some((key) => key !== SKIP_FLAG))
}
