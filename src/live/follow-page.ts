import { computed, onScopeDispose, ref, shallowRef } from 'vue'
import { createTimer } from '../support/timer.js'
import { withService, type Engine } from './engine.js'
import type { Page, PageSpec } from './page.js'
import { keyOfPage, type PageHandle } from './pages.js'
import type { Requests } from './requests.js'

/** The page that a list wants. */
export interface Target extends PageSpec {
  engine: Engine
}

export interface FollowOptions {
  debounce(): number
  staleTime(): number
  onLoaded?(response: unknown): void
}

interface Opened extends PageHandle {
  engine: Engine
  key: string
}

/** Moves a list from page to page. The page that it leaves stays until the next one has rows to show. */
export function followPage(requests: Requests, options: FollowOptions) {
  const current = shallowRef<Opened>()
  const previous = shallowRef<Opened>()
  const isWaiting = ref(false)
  const debounce = createTimer(() => void load(false))
  /** A request that `queryWhen` held back. */
  let isOwed = false
  let isStopped = false

  function release(opened: typeof current) {
    const handle = opened.value
    opened.value = undefined
    handle?.close()
  }

  function stopWaiting() {
    debounce.stop()
    isWaiting.value = isOwed = false
  }

  function load(isForced: boolean, ask = (page: Page) => page.ask()): Promise<unknown> | undefined {
    stopWaiting()
    const opened = current.value
    if (!opened) return
    if (!isForced && opened.isFresh(options.staleTime())) return void requests.whenMounted(opened.spendMark)
    isOwed = !requests.isAllowed.value
    if (isOwed) return
    const request = ask(opened.page)
    if (request === requests.state.request.value) return request
    void request.then((response) => {
      if (current.value !== opened || response === undefined) return
      release(previous)
      options.onLoaded?.(response)
    })
    return requests.track(request)
  }

  /** Tells whether the target is another page than the current one. */
  function open(target: Target | null): boolean {
    if (!target || isStopped) {
      stopWaiting()
      release(current)
      release(previous)
      return false
    }
    const { engine, ...spec } = target
    const key = keyOfPage(spec)
    const left = current.value
    if (left?.key === key && left.engine === engine) return false

    const handle = withService(engine).openPage(
      spec,
      () => current.value === opened && requests.isAllowed.value,
    )
    const opened: Opened = { ...handle, engine, key }
    stopWaiting()
    current.value = opened
    if (left?.page.answer.value) {
      release(previous)
      previous.value = left
    } else left?.close()
    if (opened.page.answer.value || previous.value?.engine !== engine) release(previous)
    return true
  }

  onScopeDispose(() => {
    isStopped = true
    stopWaiting()
    // The refs stay, so that what was last shown can still be read.
    for (const opened of [current, previous]) opened.value?.close()
  })

  return {
    open,
    load: (isForced: boolean, ask?: (page: Page) => Promise<unknown>) =>
      isStopped ? undefined : load(isForced, ask),
    current: computed(() => current.value?.page),
    shown: computed(() => [current, previous].map((it) => it.value?.page).find((page) => page?.answer.value)),
    isPending: computed(() => isWaiting.value || !!current.value?.page.isPending.value),

    loadSoon(): void {
      const delay = options.debounce()
      const isHeldBack = !requests.isAllowed.value || current.value?.isFresh(options.staleTime())
      if (!delay || isHeldBack || current.value?.engine.options.ssr) return void load(false)
      isWaiting.value = true
      debounce.restart(delay)
    },

    /** Call when `queryWhen` may have changed. */
    resume(): void {
      if (isOwed && requests.isAllowed.value) void load(false)
      current.value?.page.resume()
    },
  }
}
