/** Mistakes in how a list or a get is set up and read. */
import { getCurrentInstance, getCurrentScope, onScopeDispose, toValue, watch, type Ref } from 'vue'
import { mapValues } from '../support/objects.js'
import type { AnyData } from '../support/types.js'
import { advise } from './advise.js'
import { checkParams, checkSort, hasCalled } from './calls.js'
import { anything, checkOptions, number, oneOf, realtime } from './options.js'
import type { KnownRecords } from './stray-params.js'

/** Long enough for a fetch in `onMounted`, or after a quick sign-in. */
const FETCH_EXPECTED_WITHIN_MS = 1000

export const LIST_OPTIONS = {
  paginateOn: oneOf('client', 'server', 'hybrid'),
  pagination: anything,
  keepPage: anything,
  debounce: number,
  immediate: anything,
  watch: anything,
  realtime,
  staleTime: number,
  infinite: anything,
  eager: anything,
}

const IN_QUERY = 'Put $limit in the query.'
const MISPLACED = {
  query: 'Pass it in the first argument: useFind({ query }).',
  limit: IN_QUERY,
  $limit: IN_QUERY,
  pageSize: IN_QUERY,
}

interface ListFacts {
  engine: Ref<{ local: { records: KnownRecords }; options: { ssr?: boolean }; remote?: object }>
  params: Ref<AnyData | null>
  isLive: Ref<boolean>
}

/** Only a plain `useFind(params)` is judged. Any of these says that the app knows where the rows come from. */
function isStoreListByDefault({ engine, params, isLive }: ListFacts, settings: AnyData): boolean {
  if (isLive.value || !engine.value.remote || !params.value || params.value.temps) return false
  const isChosen = (name: string) => (settings[name] ?? params.value![name]) !== undefined
  return !['paginateOn', 'immediate', 'onServer', 'isLive', 'fetchParams', 'isDetached'].some(isChosen)
}

function expectFetch(facts: ListFacts, settings: AnyData) {
  const { local, options } = facts.engine.value
  const isUnfed = () =>
    isStoreListByDefault(facts, settings) && !hasCalled(local.records) && !local.records.rawItems.size
  if (options.ssr || !isUnfed()) return
  const timer = setTimeout(() => {
    if (!isUnfed()) return
    advise(
      local.records,
      "This list shows the store's records, and nothing has fetched any. Pass { paginateOn: 'server' } to useFind, " +
        "or call its find(). If the rows come later, pass { paginateOn: 'client' }.",
    )
  }, FETCH_EXPECTED_WITHIN_MS)
  onScopeDispose(() => clearTimeout(timer))
}

export function checkList(facts: ListFacts, settings: object): void {
  const records = () => facts.engine.value.local.records
  const values = mapValues(settings as AnyData, (value, name) =>
    /^(debounce|staleTime|realtime)$/.test(name) ? toValue(value) : value,
  )
  checkOptions(records(), values, { subject: 'A list', rules: LIST_OPTIONS, misplaced: MISPLACED })
  watch(
    facts.params,
    (params) => {
      checkParams(records(), params)
      checkSort(records(), params)
    },
    { immediate: true },
  )
  expectFetch(facts, settings as AnyData)
}

/**
 * Call before a result is made reactive. It was destructured if a component's set-up has read its `data` once,
 * and nothing has read it again by the time that it has changed.
 */
export function watchForDestructuring(result: { data: Ref<unknown>; stop(): void }, owner: object): void {
  const component = getCurrentInstance()
  const scope = getCurrentScope()
  if (!component || !scope) return
  const { data, stop } = result
  let reads = 0

  function judge() {
    if (reads !== 1) return
    advise(
      owner,
      'The result of service.useFind or useGet was destructured, so its data no longer updates. ' +
        'Keep the object and read list.data, or write const { data } = toRefs(list).',
    )
  }

  function readData() {
    const isInSetup = getCurrentScope() === scope && !component!.isMounted
    if (++reads === 1 && isInSetup) watch(data, judge, { flush: 'post', once: true })
    return data
  }

  // `toRefs` reads every member, and is right.
  function readStop() {
    if (reads) reads++
    return stop
  }

  Object.defineProperties(result, { data: { get: readData }, stop: { get: readStop } })
}
