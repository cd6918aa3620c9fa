/**
 * Notices direct edits, such as `task.tags.push('urgent')`. A record is Vue's reactive proxy over a thin proxy
 * of ours over the data. Each nested object gets a thin proxy too, when it is first read.
 */
import { isReactive, reactive } from 'vue'
import { copy } from '../support/copy.js'
import { cached, hasOwn, isField, setField } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { isBehaviour, isContainer, keepRaw, STATE } from '../support/value-kinds.js'
import { hasFlagFields, rawOf, showFlagFields } from '../support/vue-flags.js'
import { isFlagName, RAW_FLAG, REF_FLAG } from '../support/vue-internals.js'
import { admitAssignment, forgetNestedDefaults, type NewInstance } from './defaults.js'

/** The entry that thin proxies report to. It is their handler too, which saves an object for each record. */
export interface ProxyOwner extends NewInstance, ProxyHandler<AnyData> {
  readonly proxy: AnyData | undefined
  /** Runs a change that the app has made to the record. */
  applyDirectEdit(change: () => boolean): boolean
}

/** The thin proxy of each nested object, and of each such proxy, so that none is wrapped twice. */
const thinProxies = new WeakMap<object, object>()
/** Reads the owner of a thin proxy. */
const OWNER = Symbol()
/** Reads the object behind a thin proxy. */
const TARGET = Symbol()
const ARRAY_SEARCHES = /* @__PURE__ */ new Set<unknown>([[].includes, [].indexOf, [].lastIndexOf])

/** The owner whose next change comes from `writeField`, and so is no direct edit. */
let expectingWrite: ProxyOwner | undefined

export function createRecordProxy(owner: ProxyOwner): AnyData {
  const thin = new Proxy(owner.data, owner)
  const record = reactive(thin)
  return hasFlagFields(owner.data) ? showFlagFields(record, thin, [REF_FLAG, RAW_FLAG]) : record
}

/** A nested object as it is in a record's data, from behind both proxies. */
export const unproxied = (value: object): object =>
  (rawOf(value) as { [TARGET]?: object })[TARGET] ?? rawOf(value)

/** Changes a field on the library's behalf: Vue hears of it, but it is no direct edit. `undefined` deletes. */
export function writeField(owner: ProxyOwner, field: string, value: unknown): void {
  const target = owner.proxy ?? owner.data
  // Vue would assign a value's raw flag in place of the value, unless a thin proxy hides it.
  if (owner.proxy && isContainer(value) && hasOwn(value, RAW_FLAG)) value = new Proxy(value, owner)
  const outer = expectingWrite
  expectingWrite = owner
  try {
    if (value === undefined) delete target[field]
    else setField(target, field, value)
  } finally {
    expectingWrite = outer
  }
}

export function onGet(owner: ProxyOwner, target: AnyData, key: string | symbol, receiver: unknown): unknown {
  if (key === STATE) return target === owner.data ? owner : undefined
  if (key === OWNER) return owner
  if (key === TARGET) return target
  const value = Reflect.get(target, key, receiver)
  // Vue asks each new proxy for several flags, which nearly no object has.
  if (value === undefined || (isFlagName(key) && isField(target, key))) return undefined
  if (typeof value === 'function') return ARRAY_SEARCHES.has(value) ? searchAmongProxies(value) : value
  if (!isContainer(value)) return keepRaw(value)
  if (isReallyReactive(value) || !Object.isExtensible(value)) return value
  // Getters and hidden members hold no data.
  return Object.prototype.propertyIsEnumerable.call(target, key) ? thinProxyOf(owner, value) : value
}

/** Left to itself, an assignment would reach `onDefine` only after two more trips through both proxies. */
export function onSet(
  owner: ProxyOwner,
  target: AnyData,
  key: string,
  value: unknown,
  receiver: object,
): boolean {
  const isOnHeir = Object.getPrototypeOf(receiver) !== Object.getPrototypeOf(target)
  if (!isOnHeir) {
    if (Object.getOwnPropertyDescriptor(target, key)?.writable) return onDefine(owner, target, key, { value })
    if (!(key in target))
      return onDefine(owner, target, key, { value, writable: true, enumerable: true, configurable: true })
  }
  return Reflect.set(target, key, value, receiver)
}

/** Assignments end here too. They come with a value alone, or as an enumerable member if they add one. */
export function onDefine(
  owner: ProxyOwner,
  target: AnyData,
  key: string,
  member: PropertyDescriptor,
): boolean {
  const define = () => applyChange(owner, () => Reflect.defineProperty(target, key, member))
  if (expectingWrite === owner) return define()

  if (target === owner.data) {
    if (!admitAssignment(owner, key, member)) return true
    // A function or a computed is no data, so a clone keeps the one that the Model has made for it.
    if (isBehaviour(member.value)) member.enumerable = false
  } else {
    forgetNestedDefaults(owner)
  }

  // Like Vue, we ignore an assignment of the same value. A deep watcher may make one each time it runs.
  const isAssignment = 'value' in member && Object.keys(member).length === 1
  if (isAssignment && hasOwn(target, key) && Object.is(onGet(owner, target, key, target), member.value))
    return true

  const isData = member.enumerable ?? !member.configurable
  if (isData && isContainer(member.value)) {
    // An edit to an object that two records share would reach the views of only one.
    if (isHeldElsewhere(owner, member.value)) member.value = copy(member.value)
    thinProxyOf(owner, rawOf(member.value))
  }
  return define()
}

export function onDelete(owner: ProxyOwner, target: AnyData, key: string | symbol): boolean {
  return applyChange(owner, () => Reflect.deleteProperty(target, key))
}

function applyChange(owner: ProxyOwner, change: () => boolean): boolean {
  if (expectingWrite !== owner) return owner.applyDirectEdit(change)
  // A synchronous watcher may edit the record before `writeField` returns, and that is a direct edit.
  expectingWrite = undefined
  return change()
}

function thinProxyOf(owner: ProxyOwner, nested: object): object {
  return cached(thinProxies, nested, () => {
    const thin = new Proxy(nested, owner)
    const shown = hasFlagFields(nested) ? showFlagFields(reactive(thin), thin, [REF_FLAG]) : thin
    thinProxies.set(thin, shown)
    if (shown !== thin) thinProxies.set(shown, shown)
    return shown
  })
}

/** Whether any part of a value belongs to another record, or to the app's own reactive state. */
function isHeldElsewhere(owner: ProxyOwner, root: AnyData): boolean {
  const objects = new Set([root])
  for (const value of objects) {
    const holder = (thinProxies.get(rawOf(value)) as { [OWNER]: ProxyOwner } | undefined)?.[OWNER]
    if (holder === owner) continue
    if (holder || isReallyReactive(value)) return true
    for (const child of Object.values(value)) if (isContainer(child)) objects.add(child)
  }
  return false
}

const isReallyReactive = (value: object) => isReactive(value) && !hasFlagFields(value)

/** An array shows its objects through thin proxies, so it has to be searched for those. */
const searchAmongProxies = (search: CallableFunction) =>
  function (this: unknown[], item: object, ...rest: unknown[]) {
    // Reading the items gives each its proxy.
    const items = [...this]
    return Reflect.apply(search, items, [thinProxies.get(item) ?? item, ...rest])
  }
