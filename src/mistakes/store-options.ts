/** Mistakes in the options of a client, a store and what plugs into them. */
import { isObject } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { FORM_DEFAULTS } from './form-options.js'
import { anything, callback, checkOptions, either, flag, list, number, realtime, text } from './options.js'
import type { Rule } from './options.js'

export const STORE_OPTIONS = {
  alias: text,
  batchGets: flag,
  clearOnLogout: flag,
  compare: callback,
  customFilters: list,
  customSiftOperators: anything,
  customizeStore: anything,
  debounceEventsGuarantee: flag,
  debounceEventsTime: number,
  defaultLimit: number,
  enableEvents: flag,
  forms: { accepts: isObject, expected: 'the defaults of forms, such as { autosave: 500 }' },
  handleEvents: { accepts: isObject, expected: 'false, or an object such as { patched: false }' },
  idField: text,
  immutableFields: list,
  instanceServicePath: text,
  maxItems: number,
  paramsForServer: list,
  realtime,
  recheck: number,
  replaceItems: flag,
  safeWrites: { ...flag, expected: 'true, and configure safeWrites() on the server' },
  setupInstance: anything,
  skipGetIfExists: flag,
  skipRequestIfExists: flag,
  ssr: anything,
  storage: anything,
  storeName: text,
  syncWithStorage: either(flag, list),
  tempIdField: text,
  timeout: number,
  versionField: text,
  whitelist: list,
}

/** What each set-up takes besides. */
const OWN_OPTIONS = {
  createPiniaClient: ['pinia', 'outbox', 'services'],
  defineStore: ['servicePath', 'clients', 'clientAlias', 'Model', 'model', 'state', 'getters', 'actions'],
  'A store': ['service', 'Model'],
}

const MISPLACED = {
  outbox: 'Pass it to createPiniaClient, beside pinia.',
  paginateOn: 'Pass it to each list: useFind(params, { paginateOn }).',
  autosave: 'Write forms: { autosave }.',
  validateOn: 'Write forms: { validateOn }.',
  keepExcept: 'Write forms: { keepExcept }.',
  secretFields: 'Pass it to createOutbox.',
}

const anyValueFor = (names: string[]): Record<string, Rule> =>
  Object.fromEntries(names.map((name) => [name, anything]))

export function checkStoreOptions(subject: keyof typeof OWN_OPTIONS, options: unknown, owner = {}): void {
  if (!isObject(options)) return
  const rules = { ...STORE_OPTIONS, ...anyValueFor(OWN_OPTIONS[subject]) }
  checkOptions(owner, options, { subject, rules, misplaced: MISPLACED })
  checkOptions(owner, options.forms, {
    subject: 'The forms option',
    rules: FORM_DEFAULTS,
    misplaced: { schema: 'Pass it to each form.' },
  })
  checkOptions(owner, options.handleEvents, {
    subject: 'handleEvents',
    rules: anyValueFor(['created', 'updated', 'patched', 'removed']),
    misplaced: { patch: 'Write "patched".', deleted: 'Write "removed".' },
  })
}

export function checkClientConfig(config: object): void {
  const owner = {}
  checkStoreOptions('createPiniaClient', config, owner)
  for (const options of Object.values((config as AnyData).services ?? {}))
    checkStoreOptions('A store', options, owner)
}

export function checkOutboxOptions(options: object): void {
  const secrets = 'Write "secretFields".'
  checkOptions({}, options, {
    subject: 'createOutbox',
    rules: anyValueFor(['storage', 'secretFields']),
    misplaced: { secrets, keepExcept: secrets },
  })
}

export function checkAuthOptions(options: object): void {
  const events = ['Success', 'Error', 'InitSuccess', 'InitError', 'LogoutSuccess', 'LogoutError']
  const names = ['api', 'servicePath', 'userStore', 'entityKey', 'skipTokenCheck']
  checkOptions({}, options, {
    subject: 'useAuth',
    rules: anyValueFor([...names, ...events.map((event) => `on${event}`)]),
    misplaced: { service: 'Write servicePath: "users".' },
  })
}
