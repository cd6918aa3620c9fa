/** Where a list is: its own `$limit` and `$skip`. */
import { computed, isReactive, ref, shallowRef, toRef, type Ref } from 'vue'
import type { CallParams } from '../connection/params.js'
import { ENGINE } from '../engine/source.js'
import { cleanQuery } from '../query/clean.js'
import { skipOf, toCount } from '../query/parse.js'
import { describeQuery } from '../sync/reads/pagination.js'
import type { PaginationRefs } from './find-types.js'
import { toCallParams, type ListParams } from './list-params.js'
import { attempt } from './request-state.js'
import type { SwitchedPages } from './switch-pages.js'

/** A list's own `$limit` and `$skip`, which start from those in its params and move with its pager. */
export function useListPosition({ source, params, option }: ListParams, given: Partial<PaginationRefs> = {}) {
  const refOf = (name: 'limit' | 'skip'): Ref<unknown> =>
    isReactive(given) ? toRef(given, name) : ref(given[name])
  const kept = { limit: refOf('limit'), skip: refOf('skip') }
  /** Under `keepPage`, the app's refs rule, and only a move writes to them. */
  const isAppOwned = (name: 'limit' | 'skip') => option('keepPage') && name in given

  /** What the params ask for. Nothing while they are `null` or cannot be read. */
  const asked = computed(() => {
    const info = attempt(() => params.value && describeQuery(toCallParams(params.value, source()))).value
    if (!info) return
    const { $limit, $skip } = info.pageParams
    // A changed filter returns to page 1, unless the params say where to start.
    const start = $skip === undefined ? info.queryId : String($skip)
    return { limit: $limit, skip: $skip ?? 0, start, queryId: info.queryId, engine: source()[ENGINE] }
  })
  /** What the params asked for when `kept` was last brought in line with them. */
  const seen = shallowRef<typeof asked.value>()
  /** The skip that the list itself last kept. Any other is the app's. */
  let ownSkip: unknown

  /** The limit or the skip. It follows new params at once, though `kept` only does when a watcher calls `align`. */
  function read(name: 'limit' | 'skip') {
    const [now, before] = [asked.value, seen.value]
    if (isAppOwned(name)) return kept[name].value ?? now?.[name]
    if (!now || now === before) return kept[name].value
    if (!before) return kept[name].value ?? now[name]
    // The app has set `skip` along with the filter, as when both come from a URL, so it does not return to page 1.
    if (name === 'skip' && kept.skip.value !== ownSkip && now.skip === before.skip) return kept.skip.value
    const isNew =
      name === 'limit' || option('keepPage')
        ? now[name] !== before[name]
        : now.start !== before.start || now.engine !== before.engine
    return isNew ? now[name] : kept[name].value
  }

  function align(): void {
    const [limit, skip] = [read('limit'), read('skip')]
    seen.value = asked.value ?? seen.value
    if (!isAppOwned('limit')) kept.limit.value = limit
    if (!isAppOwned('skip')) kept.skip.value = ownSkip = skip
    if (standIn.value?.place !== place()) standIn.value = undefined
  }

  const limit = () => read('limit') ?? source()[ENGINE].options.defaultLimit

  /** Under `keepPage`, the last page stands in for one past the end, while the app asks for that same place. */
  const standIn = shallowRef<{ skip: number; place: string }>()
  const place = () => [asked.value?.queryId, limit(), read('skip')].join()
  const shownSkip = () => (standIn.value?.place === place() ? standIn.value.skip : read('skip'))

  return {
    align,
    /** As it is sent. */
    limit,
    skip: (): number => skipOf({ $skip: shownSkip() }),
    /** The same as `skip`, unless another page stands in. */
    askedSkip: (): number => skipOf({ $skip: read('skip') }),
    standIn(skip: number | undefined): void {
      standIn.value = skip === undefined ? undefined : { skip, place: place() }
    },
    queryId: (): string | undefined => asked.value?.queryId,

    set(name: 'limit' | 'skip', value: number): void {
      align()
      kept[name].value = value
      ownSkip = kept.skip.value
    },

    /** The params with the list's own position. Throws for a query that cannot be read. */
    applyTo(base: CallParams): CallParams {
      const query = cleanQuery(base.query)
      const $skip = toCount(shownSkip(), '$skip') ?? 0
      toCount(limit(), '$limit')
      if (limit() != null) query.$limit = limit()
      if ($skip || query.$skip !== undefined) query.$skip = $skip
      return { ...base, query }
    },
  }
}

export type ListPosition = ReturnType<typeof useListPosition>

/** What a pager needs in order to move a list. */
export interface ListPagerContext {
  input: ListParams
  position: ListPosition
  pages: SwitchedPages
  total(): number
  /** The page that the app asks for, as `v-model:page` does. */
  askedPage?(): unknown
  /** Under `keepPage`, tells the app where the user wants to go. */
  onMove?(page: number): void
  /** Loads the page that the list has moved to. */
  afterMove(): Promise<void>
}
