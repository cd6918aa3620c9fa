/** Draws histories, plays them in a world, and shrinks those that fail. */
import { deepStrictEqual, ok } from 'node:assert'
import fc from 'fast-check'
import { vi } from 'vitest'
import { settle } from '../../support/settle.js'
import type { Queues, Ticket } from './queues.js'

const MOST_STEPS_TO_REST = 3000
const count = Number(process.env.HISTORIES ?? 200)

export const RUN = { count, seed: Number(process.env.SEED ?? 1), timeout: 60_000 + count * 500 }

export type Log = (line: string) => void

export interface World {
  queues: Queues
  take(step: string): Promise<void>
  rest(): Promise<void>
  check(): Promise<void> | void
  close(): void
}

export interface History<Setup> {
  setup: Setup
  /** A number lets the scheduler deliver that many messages. */
  steps: (string | number)[]
  scheduler: fc.Scheduler
}

export type WeightedSteps = [number, fc.Arbitrary<string | number>][]

export const oneOf = fc.constantFrom<string[]>
export const step = (...words: fc.Arbitrary<string>[]) => fc.tuple(...words).map((all) => all.join(' '))

export function drawHistories<Setup>(setup: fc.Arbitrary<Setup>, weighted: WeightedSteps) {
  const anyStep = fc.oneof(...weighted.map(([weight, arbitrary]) => ({ weight, arbitrary })))
  const steps = fc.array(anyStep, { minLength: 10, maxLength: 50, size: 'max' })
  return fc.noBias(fc.record({ setup, steps, scheduler: fc.scheduler() }))
}

/** Stops at the first history that fails. Gives the number of those that it has played. */
export async function playAll<Drawn>(drawn: fc.Arbitrary<Drawn>, play: (history: Drawn) => Promise<void>) {
  const options = { numRuns: RUN.count, seed: RUN.seed, endOnFailure: true }
  const { errorInstance, numRuns } = await fc.check(fc.asyncProperty(drawn, play), options)
  if (errorInstance)
    throw new Error(`History ${numRuns} of seed ${RUN.seed} failed`, { cause: errorInstance })
  return numRuns
}

/** Lets all that is under way arrive, oldest first, and every timer run out. */
export async function comeToRest(queues: Queues, log?: Log, afterEach?: () => void) {
  await settle()
  for (let steps = 0; queues.oldest() || vi.getTimerCount(); steps++) {
    ok(steps < MOST_STEPS_TO_REST, 'it never comes to rest')
    const ticket = queues.oldest()
    log?.(`> (${ticket?.queue ?? 'timer'})`)
    if (ticket) queues.release(ticket.queue)
    else vi.advanceTimersToNextTimer()
    await settle()
    afterEach?.()
  }
}

const failureOf = (run: Promise<void>) =>
  run.then(
    () => undefined,
    (error: Error) => error,
  )

export function simulate<Setup>(createWorld: (setup: Setup, log?: Log) => Promise<World>) {
  /** Plays a history, lets it come to rest, and throws unless the world's checks pass. */
  async function live(setup: Setup, play: (world: World) => Promise<void>, log?: Log) {
    const { random } = Math
    const { error } = console
    const errors: unknown[] = []
    let seed = 1
    Math.random = () => (seed = (seed * 16807) % 2147483647) / 2147483647
    console.error = (...details) => errors.push(details)
    const world = await createWorld(setup, log)
    try {
      await play(world)
      await world.rest()
      await world.check()
      deepStrictEqual(errors, [])
    } finally {
      world.close()
      Math.random = random
      console.error = error
    }
  }

  /** Plays steps that are separated by commas. */
  function replay(setup: Setup, script: string, log?: Log) {
    const steps = script.split(',').map((step) => step.trim())
    return live(
      setup,
      async ({ take }) => {
        for (const step of steps) await take(step)
      },
      log,
    )
  }

  /**
   * Takes steps out for as long as the script still fails. It works on the deliveries that the scheduler chose,
   * which fast-check cannot shrink.
   */
  async function shrink(setup: Setup, script: string[]) {
    for (let before = Infinity; script.length < before;) {
      before = script.length
      for (const size of [16, 4, 2, 1]) {
        for (let at = script.length - size; at >= 0; at -= size) {
          const shorter = [...script.slice(0, at), ...script.slice(at + size)]
          if (await failureOf(replay(setup, shorter.join()))) script = shorter
        }
      }
    }
    return script.join(', ')
  }

  /** Gives the steps that were taken, and the error if there was one. */
  async function tryHistory({ setup, steps, scheduler }: History<Setup>) {
    const script: string[] = []
    const failure = await failureOf(
      live(setup, async ({ queues, take }) => {
        let chosen: Ticket
        queues.onAdd = (ticket) => void scheduler.schedule(Promise.resolve()).then(() => (chosen = ticket))

        async function note(step: string | undefined) {
          if (!step) return
          script.push(step)
          await take(step)
        }

        async function deliver(count: number) {
          while (count-- && scheduler.count()) {
            await scheduler.waitNext(1)
            await note(queues.stepFor(chosen))
          }
        }

        for (const step of steps) await (typeof step === 'number' ? deliver(step) : note(step))
        await deliver(40)
        queues.onAdd = undefined
      }),
    )
    return { script, failure }
  }

  /** If the history fails, throws a short script for `replay`, with all that crossed the network. */
  async function playHistory(history: History<Setup>) {
    const { script, failure } = await tryHistory(history)
    if (!failure) return

    const { setup } = history
    const shrunk = await shrink(setup, script)
    const log: string[] = []
    const error = (await failureOf(replay(setup, shrunk, (line) => log.push(line)))) ?? failure
    const traffic = log.slice(log.findIndex((line) => /^> \w/.test(line))).join('\n')
    throw new Error(`${error.message}\nreplay(${JSON.stringify(setup)}, '${shrunk}')\n\n${traffic}`)
  }

  return { replay, tryHistory, playHistory }
}
