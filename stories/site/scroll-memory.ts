/** Back and Forward return to where the reader was. The browser does that for the window, but here a pane scrolls. */

const tops = new Map<string, number>()
let entryCount = 0
let currentEntry = ''
let wantedTop: number | undefined

const scroller = () =>
  document.querySelector('.story-page') ?? document.querySelector('.histoire-story-docs')?.parentElement

/** Names the open entry of the history. The router's own `position` stands still when a plain link is followed. */
function nameEntry(): string {
  const entry = history.state?.entry ?? `${performance.timeOrigin}-${entryCount++}`
  history.replaceState({ ...history.state, entry }, '')
  return entry
}

/** Call it when the address has changed, and the old page still shows. */
export function rememberScroll(): void {
  const entry = nameEntry()
  if (entry === currentEntry) return
  tops.set(currentEntry, scroller()?.scrollTop ?? 0)
  currentEntry = entry
  wantedTop = tops.get(entry)
}

/** Tells whether the reader has been here before. */
export function restoreScroll(): boolean {
  if (wantedTop !== undefined) scroller()?.scrollTo(0, wantedTop)
  return wantedTop !== undefined
}

/** For a page whose parts load one by one: follows it until it is long enough, or the reader scrolls. */
export function restoreScrollAsItGrows(page: HTMLElement): void {
  const top = wantedTop
  if (!top) return
  // The browser would move along with whatever is pushed down by a part that loads later.
  page.style.overflowAnchor = 'none'
  let reached = 0
  const observer = new ResizeObserver(() => {
    if (!page.isConnected || page.scrollTop !== reached) return observer.disconnect()
    page.scrollTo(0, top)
    reached = page.scrollTop
    if (reached >= top) observer.disconnect()
  })
  for (const part of page.children) observer.observe(part)
}
