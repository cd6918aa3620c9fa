/** News for the app's other tabs. It is only a hint: a tab then looks whether its own storage is concerned. */
import { noop } from '../support/diagnostics.js'

export interface TabNews {
  /** The user who has logged out. Absent where storage was only cleared. */
  owner?: string
  /** The storage key that is gone. Absent where the token is. */
  key?: string
}

function openChannel(): BroadcastChannel | undefined {
  if (typeof BroadcastChannel !== 'function') return
  return new BroadcastChannel('feathers-pinia-kit')
}

export function tellOtherTabs(news: TabNews): void {
  const channel = openChannel()
  channel?.postMessage(news)
  channel?.close()
}

/** Listens, and returns the function that stops. This tab's own news arrives too. */
export function onTabNews(listener: (news: TabNews) => void): () => void {
  const channel: (BroadcastChannel & { unref?(): void }) | undefined = openChannel()
  if (!channel) return noop
  channel.onmessage = ({ data }) => listener({ ...data })
  // In Node, an open channel would keep the process alive.
  channel.unref?.()
  return () => channel.close()
}
