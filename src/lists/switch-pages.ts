/** Moves a list from page to page. The page that it leaves stays until the next one has rows to show. */
import { computed, onScopeDispose, ref, shallowRef, watch } from 'vue'
import type { Engine } from '../engine/engine.js'
import type { PageHandle } from '../pages/open-pages.js'
import { createTimer } from '../support/timer.js'
import type { PageTarget } from './list-params.js'
import type { ListCause, ListReport } from './report-list.js'
import type { Requests } from './request-state.js'

export interface SwitchOptions {
  engine(): Engine
  debounce(): number
  staleTime(): number
  /** Moves to the page that the params ask for now. */
  catchUp(): void
  /** There is no response where the page needed no request. */
  onLoaded(response?: unknown): void
  /** Only in development. */
  report?: ListReport
}

type Opened = PageHandle & PageTarget

export const isSameTarget = (a: PageTarget | undefined, b: PageTarget | undefined): boolean =>
  a?.key === b?.key && a?.engine === b?.engine

export function switchPages(requests: Requests, options: SwitchOptions) {
  const current = shallowRef<Opened>()
  const previous = shallowRef<Opened>()
  const isDebouncing = ref(false)
  const debounce = createTimer(load, 'debounce')
  /** A request that `queryWhen` held back. */
  let heldRequest: (() => unknown) | undefined
  let isStopped = false

  function keepShowing(opened?: Opened) {
    const released = previous.value
    previous.value = opened
    released?.close()
  }

  function stopWaiting() {
    debounce.stop()
    isDebouncing.value = false
    heldRequest = undefined
  }

  /** Asks the server, whatever the page shows. */
  function request(cause: ListCause): Promise<unknown> | undefined {
    stopWaiting()
    const opened = current.value
    if (!opened || isStopped) return
    if (!requests.isAllowed()) {
      heldRequest = () => request(cause)
      return
    }
    const promise = cause === 'load-more' ? opened.page.loadMore() : opened.page.ask()
    options.report?.onAsk(cause)
    if (requests.track(promise)) {
      void promise.then((response) => {
        if (response !== undefined && current.value === opened && !isStopped) options.onLoaded(response)
      })
    }
    return promise
  }

  const canShow = (opened?: Opened) => opened?.page.answer.value && opened.engine === options.engine()
  const isFresh = () => current.value?.isFresh(options.staleTime())

  /** Asks the server, unless what the page shows can stand. */
  function load(): void {
    const opened = current.value
    if (!opened || !isFresh()) return void request('opened')
    options.report?.onReuse()
    stopWaiting()
    requests.whenMounted(() => {
      opened.finishHydration()
      if (current.value === opened) options.onLoaded()
    })
  }

  function loadSoon(): void {
    const delay = options.debounce()
    if (!delay || !current.value || !requests.isAllowed() || options.engine().options.ssr || isFresh())
      return load()
    isDebouncing.value = true
    debounce.restart(delay)
  }

  /** Tells whether the target is another page than the current one. */
  function open(target: PageTarget | undefined): boolean {
    const left = current.value
    if (isStopped || isSameTarget(left, target)) return false
    const allowsRequests = (): boolean => current.value === opened && requests.isAllowed()
    const opened = target && { ...target, ...target.engine.openPage(target.spec, allowsRequests) }
    stopWaiting()
    options.report?.onOpen(opened)
    current.value = opened
    if (left?.page.answer.value) keepShowing(left)
    else left?.close()
    if (!opened || opened.page.answer.value) keepShowing()
    return !!opened
  }

  watch(
    () => !!current.value?.page.answer.value && !!previous.value,
    (isReplaced) => {
      if (isReplaced) keepShowing()
    },
  )
  watch(requests.isAllowed, (isAllowed) => {
    // The params may have changed along with the condition, and the request for the old ones must not leave.
    if (isAllowed && heldRequest) options.catchUp()
    if (isAllowed) heldRequest?.()
    current.value?.page.resume()
  })
  onScopeDispose(() => {
    isStopped = true
    stopWaiting()
    // The refs stay, so that what was last shown can still be read.
    for (const opened of [current, previous]) opened.value?.close()
  })

  return {
    open,
    load,
    loadSoon,
    request,
    /** Whether a request now would only repeat the server render's. */
    isHydrating: (): boolean =>
      requests.isMounting() && !!current.value?.isServerRendered() && !!current.value.page.answer.value,
    current: computed(() => current.value?.page),
    /** The current page, or the one before it until the current one has an answer. */
    shown: computed(() => [current.value, previous.value].find(canShow)?.page),
    isPending: computed(() => isDebouncing.value || !!current.value?.page.isPending.value),
  }
}

export type SwitchedPages = ReturnType<typeof switchPages>
