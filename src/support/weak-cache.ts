import { keepNewest } from './objects.js'

/** A WeakRef keeps its target until the running task ends, so a loop must not make them without limit. */
const MOST_REFERENCES = 256

/** Keeps a value for as long as anything else does, and beyond that while it is among the latest few. */
export function createWeakCache<Value extends object>(latestCount: number) {
  const references = new Map<string, WeakRef<Value>>()
  const latest = new Map<string, Value>()
  let addCount = 0

  function add(key: string, value: Value): Value {
    if (++addCount % (MOST_REFERENCES / 4) === 0) {
      for (const [other, reference] of references) if (!reference.deref()) references.delete(other)
    }
    if (references.size < MOST_REFERENCES) references.set(key, new WeakRef(value))
    return value
  }

  return {
    get(key: string, make: () => Value): Value {
      const value = latest.get(key) ?? references.get(key)?.deref() ?? add(key, make())
      keepNewest(latest.set(key, value), latestCount)
      return value
    },
    /** Keeps only what something else does. */
    loosen: (): void => latest.clear(),
    clear(): void {
      references.clear()
      latest.clear()
    },
  }
}
