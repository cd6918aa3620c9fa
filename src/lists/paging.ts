import { computed, isReactive, ref, shallowRef, toRef, type Ref } from 'vue'
import type { CallParams } from '../connection/params.js'
import { ENGINE } from '../engine/source.js'
import { cleanQuery } from '../query/clean.js'
import { skipOf, toCount } from '../query/parse.js'
import { describeQuery } from '../sync/reads/pagination.js'
import type { FindInput } from './find-input.js'
import { toCallParams } from './params.js'
import { attempt } from './requests.js'

/** Refs that hold a list's `$limit` and `$skip`, for an app that keeps them itself. */
export interface PaginationRefs {
  /** The page size. */
  limit: Ref<number>
  /** How many rows come before the page. */
  skip: Ref<number>
}

/** A list's own `$limit` and `$skip`, which start from those in its params and move with its pager. */
export function createPaging({ source, params }: FindInput, given: Partial<PaginationRefs> = {}) {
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

  /** Right as soon as the params change, and so before any watcher has called `align`. */
  function read(name: 'limit' | 'skip') {
    const [now, before] = [asked.value, seen.value]
    if (!now || now === before) return kept[name].value
    if (!before) return kept[name].value ?? now[name]
    // As when a filter and its page are restored from a URL.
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

    /** The params with the list's own paging. Throws for a query that cannot be read. */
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

export type Paging = ReturnType<typeof createPaging>
