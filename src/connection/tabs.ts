/** News for the app's other tabs. It is only a hint: a tab then looks whether its own storage is concerned. */
import { noop } from '../support/diagnostics.js'
import { wait } from '../support/timer.js'

/** A change to `localStorage` may reach another tab later than the news of it. */
const STORAGE_LAG_MS = 500

export interface TabNews {
  /** The user who has logged out. Absent where storage was only cleared. */
  owner?: string
  /** The storage key that is gone. Absent where the token is. */
  key?: string
}

function openChannel(): BroadcastChannel | undefined {
  try {
    return new BroadcastChannel('feathers-pinia-kit')
  } catch {
    // There is none, or the browser blocks it along with storage.
    return undefined
  }
}

export function tellOtherTabs(news: TabNews): void {
  const channel = openChannel()
  channel?.postMessage(news)
  channel?.close()
}

/** Listens, and returns the function that stops. Each piece of news comes twice, and so does this tab's own. */
export function onTabNews(listener: (news: TabNews) => void): () => void {
  const channel: (BroadcastChannel & { unref?(): void }) | undefined = openChannel()
  if (!channel) return noop
  const listening = new AbortController()
  channel.onmessage = async ({ data }) => {
    listener({ ...data })
    await wait(STORAGE_LAG_MS, listening.signal)
    if (!listening.signal.aborted) listener({ ...data })
  }
  // In Node, an open channel would keep the process alive.
  channel.unref?.()
  return () => {
    listening.abort()
    channel.close()
  }
}
