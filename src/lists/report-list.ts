/** For the devtools: why a list asks the server. Production has none of this. */
import { onScopeDispose, type ComponentInternalInstance } from 'vue'
import { VIA, type CallParams } from '../connection/params.js'
import type { TracedLoad } from '../pages/load-trace.js'
import type { Page } from '../pages/page.js'
import { skipOf } from '../query/parse.js'
import { equal } from '../support/equal.js'
import type { ListParams, PageTarget } from './list-params.js'
import { openReader } from './readers.js'

/** `opened`: the list has come to a page by itself. The others are calls by the app. */
export type ListCause = 'opened' | 'find-called' | 'load-more'

type OpenedPage = PageTarget & { page: Page }

function partsOf({ query = {} }: CallParams) {
  const { $sort, $limit, $skip, $select, ...filter } = query
  return { filter, sort: Object.entries($sort ?? {}), limit: String($limit), skip: skipOf({ $skip }) }
}

/** What differs between the page that a list last asked for and the one that it asks for now. */
function changesBetween(before: PageTarget | undefined, now: PageTarget): string[] {
  if (!before) return ['first-load']
  if (before.engine !== now.engine || before.spec.params[VIA] !== now.spec.params[VIA])
    return ['service-changed']
  if (before.key === now.key) return []
  const [old, next] = [partsOf(before.spec.params), partsOf(now.spec.params)]
  const changed = (['filter', 'sort', 'limit'] as const).filter((part) => !equal(old[part], next[part]))
  if (changed.length) return changed.map((part) => `${part}-changed`)
  return [old.skip === next.skip ? 'params-changed' : 'page-changed']
}

export function reportList(input: ListParams, component: ComponentInternalInstance | null) {
  let current: OpenedPage | undefined
  let lastAsked: PageTarget | undefined
  let stopListening: (() => void) | undefined

  const kindOf = () => (input.isLive.value ? 'list' : 'local list')
  const reader = openReader(kindOf(), input.engine, component, () => {
    const [params, isLive] = [input.params.value, input.isLive.value]
    const page = isLive ? current?.page : undefined
    return {
      path: input.source()[VIA],
      asked: params ? (page?.info.query ?? params.query ?? {}) : undefined,
      slice: page?.answer.value?.slice,
      isRefreshDue: page?.status() === 'stale',
    }
  })

  function onLoad(load: TracedLoad) {
    if (load.outcome !== 'loading') return reader.touch()
    reader.note(load.reasons.length ? load.reasons : ['other-list'], current!.page.info.query, load)
  }

  function takeChanges(): string[] {
    const changes = changesBetween(lastAsked, current!)
    lastAsked = current
    return changes
  }

  onScopeDispose(() => stopListening?.())

  return {
    onOpen(opened: OpenedPage | undefined): void {
      stopListening?.()
      current = opened
      reader.setKind(kindOf())
      stopListening = opened?.page.trace!.loads.on(onLoad)
      reader.touch()
    },

    /** The list has started a request of its page, or has joined the one that was out. */
    onAsk(cause: ListCause): void {
      const { info, trace } = current!.page
      const reasons = cause === 'opened' ? takeChanges() : [cause, ...takeChanges()]
      reader.note(reasons.length ? reasons : ['asked-again'], info.query, trace!.latest())
    },

    /** The list's page can stand without a request. */
    onReuse(): void {
      const changes = takeChanges()
      if (changes.length) reader.note(changes, current!.page.info.query)
    },
  }
}

export type ListReport = ReturnType<typeof reportList>
