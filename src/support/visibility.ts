const isHidden = () => globalThis.document?.visibilityState === 'hidden'

/** Runs now, or once the tab shows again. Returns the function that cancels the wait. */
export function whenVisible(run: () => void): () => void {
  const cancel = () => globalThis.document?.removeEventListener('visibilitychange', onChange)
  function onChange() {
    if (isHidden()) return
    cancel()
    run()
  }
  if (isHidden()) document.addEventListener('visibilitychange', onChange)
  else run()
  return cancel
}
