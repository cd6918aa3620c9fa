/**
 * Which tab sends which write. A write's key names the tab that made it, and whoever holds the Web Lock of that name
 * sends it. The browser frees a tab's locks when it closes or crashes, and hands each to one tab that waits for it.
 * Without Web Locks, this tab takes all that it finds.
 */
import { noop } from '../support/diagnostics.js'

export interface TabListeners {
  /** Another tab has stored, changed or removed this key. */
  onChange(key: string): void
  /** That tab has closed, and its writes are now ours. */
  onInherit(tab: string): void
}

export function joinTabs(prefix: string, { onChange, onInherit }: TabListeners) {
  const id = Math.random().toString(36).slice(2).padEnd(8, '0')
  const locks = globalThis.navigator?.locks as LockManager | undefined
  const channel = locks && openChannel(prefix)
  const closing = new AbortController()
  /** For each tab whose writes are ours, the function that gives them up. */
  const held = new Map<string, () => void>()
  const awaited = new Set<string>()

  const hold = (tab: string) =>
    closing.signal.aborted ? undefined : new Promise<void>((release) => held.set(tab, release))

  /** Tells whether that tab's writes are ours now. If it is still open, `onInherit` follows when it has closed. */
  function claim(tab: string): Promise<boolean> {
    if (held.has(tab) || awaited.has(tab)) return Promise.resolve(held.has(tab))
    return new Promise((resolve) => {
      function take() {
        resolve(true)
        return hold(tab)
      }
      function takeIfFree(lock: Lock | null) {
        if (lock) return take()
        resolve(false)
        awaitClosing(tab)
      }
      // A browser that blocks storage refuses locks too.
      if (locks) locks.request(prefix + tab, { ifAvailable: true }, takeIfFree).catch(take)
      else void take()
    })
  }

  function awaitClosing(tab: string) {
    function inherit() {
      awaited.delete(tab)
      const holding = hold(tab)
      if (holding) onInherit(tab)
      return holding
    }
    awaited.add(tab)
    locks!.request(prefix + tab, { signal: closing.signal }, inherit).catch(noop)
  }

  if (channel) channel.onmessage = ({ data }) => typeof data === 'string' && onChange(data)

  return {
    id,
    claim,
    /** Resolves once no other tab can take this one for closed. */
    joined: claim(id),
    holds: (tab: string): boolean => tab === id || held.has(tab),

    tell(key: string): void {
      if (!closing.signal.aborted) channel?.postMessage(key)
    },

    /** Runs a task while no other tab runs one. */
    alone: (task: () => Promise<void>): Promise<unknown> => (locks ? locks.request(prefix, task) : task()),

    close(): void {
      closing.abort()
      channel?.close()
      for (const release of held.values()) release()
    },
  }
}

function openChannel(name: string): BroadcastChannel | undefined {
  try {
    const channel: BroadcastChannel & { unref?(): void } = new BroadcastChannel(name)
    // In Node, an open channel would keep the process alive.
    channel.unref?.()
    return channel
  } catch {
    return undefined
  }
}

export type Tabs = ReturnType<typeof joinTabs>
