/** Tells whether the page is being hidden at this moment. It may never run again, so nothing can wait for storage. */
import { createTimer } from '../support/timer.js'

const EVENTS = ['pagehide', 'visibilitychange']

export function watchPageHide() {
  const page: Partial<EventTarget> = globalThis.window ?? {}
  const moment = createTimer(() => {})

  function onEvent({ type }: Event) {
    if (type === 'pagehide' || document.visibilityState === 'hidden') moment.restart(0)
  }

  // Capturing, to hear it before the forms that save then.
  for (const type of EVENTS) page.addEventListener?.(type, onEvent, true)
  return {
    isHiding: moment.isRunning,
    close(): void {
      for (const type of EVENTS) page.removeEventListener?.(type, onEvent, true)
    },
  }
}
