// The input of forms with `keep`, in storage. Each form has a key of its own, so that tabs do not overwrite each other.
import type { Input } from '../engine/editing.js'
import type { Engine } from '../engine/engine.js'
import { originsOf, withoutPaths, type Origins } from '../engine/excluded-paths.js'
import { noteLostTemps, resolveTempIds, whenCreated } from '../engine/kept-temp-ids.js'
import { connectionIn } from '../engine/stored-records.js'
import { isTangled } from '../support/copy.js'
import { contain, noop, warn } from '../support/diagnostics.js'
import { isEquivalent } from '../support/equivalence.js'
import { cached, isEmpty, keysOfBoth, own, pick } from '../support/objects.js'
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

export interface StoredInput extends Input {
  /** Set where a path of `keepExcept` leads through an array. */
  origins?: Origins
  /** It is for a new record that may have been created all the same. */
  mayBeCreated?: true
  /** The temp ids in it, as opposed to text that looks like one. */
  needs?: string[]
}

/** The input without some dotted paths, and without what storage cannot hold. */
export function toStoredInput(input: Input, paths: string[]): StoredInput {
  const [base, values] = [input.base, input.values].map((side) => withoutPaths(side, paths))
  const fields = keysOfBoth(base, values).filter((field) => {
    const [from, value] = [own(base, field), own(values, field)]
    return !isEquivalent(from, value) && !isTangled(from) && !isTangled(value) && !holdsFile(value)
  })
  const isKept = (field: string) => fields.includes(field)
  const origins = originsOf({ base: input.base, values: pick(input.values, isKept) }, paths)
  return { base: pick(base, isKept), values: pick(values, isKept), ...(!isEmpty(origins) && { origins }) }
}

const isInput = (value: unknown): value is StoredInput =>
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
  restore: (input: StoredInput) => void,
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
  let awaiting: { key: string; input: StoredInput; owner: string } | undefined
  let isClosed = false
  let latest: StoredInput | undefined
  let stopAwaitingIds = noop

  function user(): unknown {
    const connection = connectionIn(engine)
    return connection && presumedOwner(connection)
  }

  function accept(key: string, input: StoredInput, owner: string | undefined) {
    if (users.has(key) && users.get(key) !== self) return
    users.set(key, self)
    stored ??= { key, text: serialize({ input }, owner) }
    if (Array.isArray(input.needs)) noteLostTemps(engine, input.needs)
    restore(resolveTempIds(engine, input).value)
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

  /** The text to store. It is stored anew when a record that it refers to gets its id, even if the form has closed. */
  function textOf(key: string, given: StoredInput, owner: unknown) {
    const { value, needs } = resolveTempIds(engine, given)
    const input = needs.length ? { ...value, needs } : value
    const text = contain(() => serialize({ input }, owner == null ? undefined : String(owner)))
    function storeAnew(current: unknown) {
      if (text === undefined || current !== text) return
      if (!isClosed) return write(latest, owner)
      const next = users.has(key) ? undefined : textOf(key, given, owner)
      if (next !== undefined) void storage.set(key, next)
    }
    if (needs.length)
      stopAwaitingIds = whenCreated(engine, needs, () => void andThen(storage.get(key), storeAnew))
    return text
  }

  function write(input: StoredInput | undefined, owner: unknown) {
    latest = input
    stopAwaitingIds()
    const key = input && keysOfBoth(input.base, input.values).length ? currentKey() : undefined
    if (stored && stored.key !== key) {
      if (letGo(stored.key)) void storage.remove(stored.key)
      stored = undefined
    }
    if (!input || !key || key === newerKey) return
    const text = textOf(key, input, owner)
    if (text === undefined || text === stored?.text) return
    users.set(key, self)
    const written: typeof stored = (stored = { key, text })
    void andThen(storage.set(key, text), (hasWorked) => {
      if (!hasWorked) written.text = undefined
    })
  }

  /** Ends with a last write. */
  function close(input: StoredInput | undefined): void {
    isClosed = true
    stopListening()
    void andThen(user(), (owner) => {
      write(input, owner)
      if (stored) letGo(stored.key)
    })
  }

  const stopListening = engine.seam.signedIn.on(() => settleOwner(connectionIn(engine)?.owner))
  const firstKey = currentKey()
  if (firstKey) void andThen(storage.get(firstKey), (text) => read(firstKey, text))

  return {
    /** Stores the input, or removes it when there is none. */
    write: (input: StoredInput | undefined): void => void andThen(user(), (owner) => write(input, owner)),
    close,
    /** Replaces what it was closed with, unless another form has taken that up or changed it. */
    amend(input: StoredInput | undefined): void {
      const { key, text } = stored ?? {}
      if (!key) return
      void andThen(storage.get(key), (current) => {
        if (current !== text || users.has(key)) return
        users.set(key, self)
        close(input)
      })
    },
  }
}
