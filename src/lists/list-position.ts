/** Where a list is: its own `$limit` and `$skip`, and the pager that moves them. */
import { computed, isReactive, ref, shallowRef, toRef, watch, type Ref } from 'vue'
import type { CallParams } from '../connection/params.js'
import { ENGINE } from '../engine/source.js'
import { cleanQuery } from '../query/clean.js'
import { skipOf, toCount } from '../query/parse.js'
import { describeQuery } from '../sync/reads/pagination.js'
import type { PaginationRefs } from './find-types.js'
import { toCallParams, type ListParams } from './list-params.js'
import { createPager, toPageNumber } from './pager.js'
import { attempt } from './request-state.js'
import type { SwitchedPages } from './switch-pages.js'

/** A list's own `$limit` and `$skip`, which start from those in its params and move with its pager. */
export function useListPosition({ source, params }: ListParams, given: Partial<PaginationRefs> = {}) {
  const refOf = (name: 'limit' | 'skip'): Ref<unknown> =>
    isReactive(given) ? toRef(given, name) : ref(given[name])
  const kept = { limit: refOf('limit'), skip: refOf('skip') }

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
    if (!now || now === before) return kept[name].value
    if (!before) return kept[name].value ?? now[name]
    // The app has set `skip` along with the filter, as when both come from a URL, so it does not return to page 1.
    if (name === 'skip' && kept.skip.value !== ownSkip && now.skip === before.skip) return kept.skip.value
    const isNew =
      name === 'limit'
        ? now.limit !== before.limit
        : now.start !== before.start || now.engine !== before.engine
    return isNew ? now[name] : kept[name].value
  }

  function align(): void {
    const [limit, skip] = [read('limit'), read('skip')]
    seen.value = asked.value ?? seen.value
    kept.limit.value = limit
    kept.skip.value = ownSkip = skip
  }

  const limit = () => read('limit') ?? source()[ENGINE].options.defaultLimit

  return {
    align,
    /** As it is sent. */
    limit,
    skip: (): number => skipOf({ $skip: read('skip') }),
    queryId: (): string | undefined => asked.value?.queryId,

    set(name: 'limit' | 'skip', value: number): void {
      align()
      kept[name].value = value
      ownSkip = kept.skip.value
    },

    /** The params with the list's own position. Throws for a query that cannot be read. */
    applyTo(base: CallParams): CallParams {
      const query = cleanQuery(base.query)
      const $skip = toCount(read('skip'), '$skip') ?? 0
      toCount(limit(), '$limit')
      if (limit() != null) query.$limit = limit()
      if ($skip || query.$skip !== undefined) query.$skip = $skip
      return { ...base, query }
    },
  }
}

export type ListPosition = ReturnType<typeof useListPosition>

interface ListPagerContext {
  input: ListParams
  position: ListPosition
  pages: SwitchedPages
  total(): number
  /** The page that the app asks for, as `v-model:page` does. */
  askedPage?(): unknown
  /** Loads the page that the list has moved to. */
  afterMove(): Promise<void>
}

/** A list's pager, which keeps it within range as its total becomes known and changes. */
export function useListPager({ input, position, pages, total, askedPage, afterMove }: ListPagerContext) {
  const { isLive, fetchParams } = input
  const shown = () => (isLive.value ? pages.shown.value : undefined)
  const answer = () => shown()?.answer.value
  const isTotalKnown = () => !isLive.value || (!!shown() && shown()!.info.queryId === position.queryId())
  /** A page that was asked for before the page size and the total were known. */
  let wanted: { page: number; queryId?: string } | undefined
  let lastAsked: unknown
  let settled: { size: number; skip: number } | undefined

  const skip = computed({ get: position.skip, set: (value) => position.set('skip', value) })
  const limit = computed({
    get(previous = 0): number {
      // The server may have lowered the page size, or chosen it. If it gives no `limit`, a last page does not show the size.
      const isAnswered = answer() && shown()!.info.query.$limit === position.limit()
      const size = isAnswered ? answer()!.size : Number(position.limit())
      if (size === Infinity && skip.value) return previous
      return size > 0 && size < Infinity ? size : 0
    },
    set: (value) => position.set('limit', value),
  })

  const { pager, skipOf } = createPager({
    skip: () => skip.value,
    limit: () => limit.value,
    total,
    isTotalKnown,
    isOpenEnded: () => !!answer()?.slice.isOpenEnded,
    move(to, page) {
      lastAsked = askedPage?.()
      skip.value = to
      wanted = page && !isTotalKnown() ? { page, queryId: position.queryId() } : undefined
      return afterMove()
    },
  })

  function goToWanted() {
    const asked = askedPage?.()
    if (asked != null && asked !== lastAsked) {
      const page = toPageNumber(asked)
      // `v-model:page` gives back the page that we reported, which must not round a `$skip` between two pages.
      const isThere = isTotalKnown() && page === pager.currentPage.value
      if (!isThere) wanted = { page }
    }
    lastAsked = asked
    if (!wanted) return
    wanted.queryId ??= position.queryId()
    if (wanted.queryId !== position.queryId()) {
      wanted = undefined
      return
    }

    // A store that has no rows yet, or is about to get them, does not say which pages exist.
    const isFilling = !isLive.value && (fetchParams.value ? !pages.shown.value : !total())
    skip.value = isFilling ? (wanted.page - 1) * limit.value : skipOf(wanted.page)
    if (isTotalKnown() && !isFilling) wanted = undefined
  }

  /** A new page size moves to the page that holds the first row, unless the app has said where to start. */
  function fitToSize() {
    const size = Number(position.limit())
    const isResized = size > 0 && settled?.size !== size && settled?.skip === skip.value
    if (isResized && input.params.value?.query?.$skip === undefined) skip.value -= skip.value % size
  }

  function isPastEnd() {
    const slice = answer()?.slice
    const isAnswered = slice?.skip === skip.value && isTotalKnown() && !pages.isPending.value
    return isAnswered && skip.value > 0 && skip.value >= slice.total
  }

  // A store fills up over time, so only a total that shrinks can leave a local page out of range.
  watch(total, (now, before) => {
    if (!isLive.value && now < before && skip.value >= now) skip.value = skipOf(Infinity)
  })

  return {
    members: { ...pager, limit, skip },

    /** Brings the paging in line with the params, the wanted page and the total. */
    settle(): void {
      position.align()
      fitToSize()
      goToWanted()
      if (isPastEnd()) skip.value = skipOf(Infinity)
      settled = { size: Number(position.limit()), skip: skip.value }
    },
  }
}
