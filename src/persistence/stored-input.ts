// The input of forms with `keep`, in storage. Each form has a key of its own, so that tabs do not overwrite each other.
import type { Input } from '../engine/editing.js'
import type { Engine } from '../engine/engine.js'
import { connectionIn, withValueAt } from '../engine/stored-records.js'
import { isTangled } from '../support/copy.js'
import { contain, warn } from '../support/diagnostics.js'
import { isEquivalent } from '../support/equivalence.js'
import { cached, keysOfBoth, own, pick, valueAt } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isContainer, isStruct, tagOf } from '../support/value-kinds.js'
import { deserialize, serialize } from './format.js'
import { presumedOwner } from './mirror.js'
import { andThen, openStorage, type OpenStorage, type StorageLike } from './storage.js'

const MARK = '#input:'

/** The id of the store whose form has stored its input under this key. Nothing for any other key. */
export const storeOfInputKey = (key: string): string | undefined =>
  key.includes(MARK) ? key.slice(0, key.indexOf(MARK)) : undefined

const isFile = (value: unknown) => value instanceof Blob || /File|Blob/.test(tagOf(value))

/** Whether a value holds a File, which would come back as an empty object. */
function holdsFile(value: unknown): boolean {
  return isContainer(value) ? Object.values(value).some(holdsFile) : isFile(value)
}

/** A path through an array, such as `cards.number`, is left out of each item. */
function withoutPath(value: unknown, [key, ...rest]: string[]): unknown {
  if (Array.isArray(value) && !/^\d+$/.test(key))
    return value.map((item) => withoutPath(item, [key, ...rest]))
  if (!isContainer(value) || own(value, key) === undefined) return value
  return withValueAt(value, [key], rest.length ? withoutPath(valueAt(value, [key]), rest) : undefined)
}

/** The input without some dotted paths, and without what storage cannot hold. */
export function withoutPaths(input: Input, paths: string[]): Input {
  const [base, values] = [input.base, input.values].map(
    (side) => paths.reduce((rest: unknown, path) => withoutPath(rest, path.split('.')), side) as AnyData,
  )
  const fields = keysOfBoth(base, values).filter((field) => {
    const value = own(values, field)
    return !isEquivalent(own(base, field), value) && !isTangled(value) && !holdsFile(value)
  })
  const isKept = (field: string) => fields.includes(field)
  return { base: pick(base, isKept), values: pick(values, isKept) }
}

const isInput = (value: unknown): value is Input =>
  isStruct(value) && isStruct(value.base) && isStruct(value.values)

/** For each store, the open form that has last read or written each key. No other form restores or removes that key. */
const usersByEngine = new WeakMap<Engine, Map<string, object>>()

function clearOnLogout(engine: Engine, storage: OpenStorage, prefix: string) {
  engine.seam.userLeft.on(() => {
    // The other tab has cleared storage itself, and the keys may be the next user's by now.
    if (!connectionIn(engine)?.departure?.isFromOtherTab) void storage.clear((key) => key.startsWith(prefix))
  })
}

/** One form's place in storage. `name` changes when a new record gets its id. `restore` may be called at once. */
export function openStoredInput(
  engine: Engine,
  name: () => string | undefined,
  restore: (input: Input) => void,
) {
  const found = openStorage((engine.options as { storage?: StorageLike }).storage)
  if (!found) return
  const storage = found
  const prefix = ((engine.host as { $id?: string }).$id ?? engine.modelName) + MARK
  if (!usersByEngine.has(engine)) clearOnLogout(engine, storage, prefix)
  const users = cached(usersByEngine, engine, () => new Map<string, object>())
  const self = {}
  const currentKey = () => name() && prefix + name()
  /** What this form has read or written. A form that has done neither leaves the key to whoever has. */
  let stored: { key: string; text?: string } | undefined
  /** The key of input that a newer release wrote. */
  let newerKey: string | undefined
  /** Input that belongs to a user who may yet sign in. */
  let awaiting: { key: string; input: Input; owner: string } | undefined
  let isClosed = false

  function user(): unknown {
    const connection = connectionIn(engine)
    return connection && presumedOwner(connection)
  }

  function accept(key: string, input: Input, owner: string | undefined) {
    if (users.has(key) && users.get(key) !== self) return
    users.set(key, self)
    stored ??= { key, text: serialize({ input }, owner) }
    restore(input)
  }

  function settleOwner(id: unknown) {
    if (!awaiting || id == null || isClosed) return
    const { key, input, owner } = awaiting
    awaiting = undefined
    if (String(id) === owner) accept(key, input, owner)
    else if (!stored) void storage.remove(key)
  }

  function read(key: string, text: unknown) {
    if (text == null || isClosed) return
    const saved = deserialize(String(text), [])
    if (saved.kind === 'newer') {
      newerKey = key
      warn(
        `"${key}" in storage was written by a newer release, and is left alone. Upgrade, or call clearStorage().`,
      )
    } else if (saved.kind === 'unreadable' || !isInput(saved.state.input)) {
      warn(`"${key}" in storage is damaged, and is dropped.`)
      if (!stored) void storage.remove(key)
    } else if (saved.owner === undefined) accept(key, saved.state.input, undefined)
    else {
      awaiting = { key, input: saved.state.input, owner: saved.owner }
      void andThen(user(), settleOwner)
    }
  }

  const letGo = (key: string) => users.get(key) === self && users.delete(key)

  function write(input: Input | undefined, owner: unknown) {
    const key = input && keysOfBoth(input.base, input.values).length ? currentKey() : undefined
    if (stored && stored.key !== key) {
      if (letGo(stored.key)) void storage.remove(stored.key)
      stored = undefined
    }
    if (!key || key === newerKey) return
    const text = contain(() => serialize({ input }, owner == null ? undefined : String(owner)))
    if (text === undefined || text === stored?.text) return
    users.set(key, self)
    const written: typeof stored = (stored = { key, text })
    void andThen(storage.set(key, text), (hasWorked) => {
      if (!hasWorked) written.text = undefined
    })
  }

  const stopListening = engine.seam.signedIn.on(() => settleOwner(connectionIn(engine)?.owner))
  const firstKey = currentKey()
  if (firstKey) void andThen(storage.get(firstKey), (text) => read(firstKey, text))

  return {
    /** Stores the input, or removes it when there is none. */
    write: (input: Input | undefined): void => void andThen(user(), (owner) => write(input, owner)),
    /** Ends with a last write. */
    close(input: Input | undefined): void {
      isClosed = true
      stopListening()
      void andThen(user(), (owner) => {
        write(input, owner)
        if (stored) letGo(stored.key)
      })
    },
  }
}
