import { listenForPageHide } from './browser-events.js'
import { createTimer } from './timer.js'

/** A delay before something is saved. It is cut short when the page hides, as there may be no later moment. */
export function createSaveTimer(save: () => void) {
  const timer = createTimer(saveNow, 'debounce')
  let stopListening: (() => void) | undefined

  function stop(): void {
    timer.stop()
    stopListening?.()
    stopListening = undefined
  }

  function saveNow() {
    stop()
    save()
  }

  return {
    stop,
    restart(delay: number): void {
      timer.restart(delay)
      stopListening ??= listenForPageHide(saveNow)
    },
    /** Saves now, if a save is waiting. */
    flush(): void {
      if (timer.isRunning()) saveNow()
    },
    isRunning: timer.isRunning,
  }
}
