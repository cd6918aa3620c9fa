/** Runs a write: once for its key, alone on its record, and only if the comparison holds. */
import type { HookContext, NextFunction } from '@feathersjs/feathers'
import { ownerOf } from './caller.js'
import { compare } from './comparison.js'
import type { Limits, SafeWritesOptions } from './options.js'
import { outcomeOf, replay, UNKNOWN_OUTCOME } from './outcome.js'
import { codeOf, isRejection, refuse } from './refusals.js'
import { digestOfWrite, hasId, isRead, takeRequest, type WriteRequest } from './request.js'
import { runningWrite, type RunningWrite } from './running-write.js'
import { ANONYMOUS, type Store } from './stores/store.js'
import { createTurns } from './turns.js'
import { digest } from './values.js'

const CHANGING_METHODS = ['update', 'patch', 'remove']
/** A write with no comparison waits no longer for its record, and then goes ahead as it would without the plugin. */
const PLAIN_PATIENCE = 2000

/** Databases read '07' as 7, and a uuid in either case. To take two records for one only costs a wait. */
const recordName = (id: unknown) => String(id).toLowerCase().replace(/^0+/, '')

/** An after hook can fail when the row is already written. Error hooks move the result to `original`. */
function hasReachedResult(context: { result?: unknown; original?: object }): boolean {
  return context.result !== undefined || (!!context.original && hasReachedResult(context.original))
}

/** Whether an error proves that nothing was written, so that the key may be used again. */
function leftNothingWritten(context: HookContext, error: unknown): boolean {
  if (!isRejection(error) || hasReachedResult(context)) return false
  // Adapters create a list row by row, and keep the rows before the one that fails.
  return !Array.isArray(context.data) || codeOf(error) === 401
}

export function createGuard(store: Store, limits: Limits, identify: SafeWritesOptions['identify']) {
  const takeKeyTurn = createTurns()
  const takeRecordTurn = createTurns()

  async function withRecordLock(context: HookContext, isExclusive: boolean, run: () => Promise<void>) {
    const patience = isExclusive ? limits.timeout : Math.min(limits.timeout, PLAIN_PATIENCE)
    const record = hasId(context) ? recordName(context.id) : undefined
    const turn = await takeRecordTurn({ group: context.path, record, isExclusive }, patience)
    let unlock: (() => Promise<void>) | undefined
    try {
      if (turn.isGranted && record !== undefined)
        unlock = await store.lock(digest(context.path, record), patience)
      if (isExclusive && !unlock) throw refuse('busy')
      await run()
    } finally {
      await unlock?.()
      turn.end()
    }
  }

  async function write(context: HookContext, next: NextFunction, fingerprints: string[] = []) {
    const isCompared = fingerprints.length > 0
    // A hook's write takes no lock. It could wait for the write around it, or for that write's connection.
    const isNested = runningWrite.getStore()?.isOver === false
    const isFromClient = isCompared || context.params.provider !== undefined
    const needsLock = !isNested && isFromClient && CHANGING_METHODS.includes(context.method)
    const running: RunningWrite = { service: context.service, isOver: false, adapterData: [] }

    const run = () =>
      runningWrite.run(running, async () => {
        try {
          if (isCompared) running.before = await compare(context, fingerprints)
          await next()
        } finally {
          running.isOver = true
        }
      })
    await (needsLock ? withRecordLock(context, isCompared, run) : run())
  }

  async function writeOnce(context: HookContext, next: NextFunction, request: WriteRequest) {
    const { key, time, fingerprints } = request
    if (time > Date.now() + store.clockTolerance) throw refuse('key-from-future')
    if (time < Date.now() - limits.keepFor) throw refuse('key-expired')
    const owner = await ownerOf(context, identify)
    const receipt = { id: digest(owner, key), owner, time, digest: digestOfWrite(context) }

    const turn = await takeKeyTurn({ group: receipt.id, isExclusive: true }, limits.timeout)
    try {
      if (!turn.isGranted) throw refuse('busy')
      const claim = await store.claim(receipt)
      if (claim.state === 'forgotten') throw refuse('key-expired')
      if (claim.state === 'busy') throw refuse('busy')
      if (claim.state === 'repeated') {
        if (claim.digest !== receipt.digest) throw refuse('key-reused')
        context.event = null
        context.result = context.dispatch = await replay(context, claim.outcome, owner !== ANONYMOUS)
        return
      }

      let hasStarted = false
      function start() {
        hasStarted = true
        return next()
      }
      try {
        await write(context, start, fingerprints)
        await claim.finish(outcomeOf(context))
      } catch (error) {
        const isUnwritten = !hasStarted || leftNothingWritten(context, error)
        await (isUnwritten ? claim.release() : claim.finish(UNKNOWN_OUTCOME))
        throw error
      }
    } finally {
      turn.end()
    }
  }

  return function guard(context: HookContext, next: NextFunction): Promise<void> {
    const request = takeRequest(context)
    if (request) return writeOnce(context, next, request)
    return isRead(context) ? next() : write(context, next)
  }
}
