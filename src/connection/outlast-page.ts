/** A browser drops the requests of a page that closes, unless they ask to be kept alive. */
import { lastPageHide } from '../support/browser-events.js'

/** The saves that a hiding page starts have left by then. */
const HIDING_MS = 1000
/** Browsers refuse such requests beyond 64 KiB in all. This leaves room for the app's own, and for hooks. */
const BUDGET_BYTES = 48_000
/** Keeps their number under the browsers' limit too. */
const BYTES_PER_REQUEST = 400

let budget = { hiddenAt: -Infinity, bytes: 0 }

/** JSON does not show how large an upload is. */
function sizeOf(args: unknown[]): number {
  let hasUpload = false
  const json = JSON.stringify(args, (_, value: unknown) => {
    hasUpload ||= value instanceof Blob || value instanceof FormData
    return value
  })
  return hasUpload ? Infinity : new Blob([json]).size
}

/** Whether a REST write with these arguments should outlast its page. */
export function claimKeepAlive(args: unknown[]): boolean {
  const hiddenAt = lastPageHide()
  if (Date.now() - hiddenAt > HIDING_MS) return false
  if (hiddenAt - budget.hiddenAt > HIDING_MS) budget = { hiddenAt, bytes: BUDGET_BYTES }
  const bytes = sizeOf(args) + BYTES_PER_REQUEST
  if (bytes > budget.bytes) return false
  budget.bytes -= bytes
  return true
}
