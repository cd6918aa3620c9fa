import fc from 'fast-check'
import { NETWORKS, STAMPS, type Setup } from './network.js'
import type { Ticket } from './queues.js'
import { TRAITS } from './traits.js'
import { live, replay } from './world.js'

const oneOf = fc.constantFrom<string[]>
const step = (...words: fc.Arbitrary<string>[]) => fc.tuple(...words).map((all) => all.join(' '))

// Few rows and few values, so that writes collide and values come back.
const id = oneOf('1', '1', '1', '2', '2', '4', '6', '6', '7')
const change = oneOf('0', '1', '2', '4', '6', 'done', 'done', 'open', 'open')
const user = oneOf('ann', 'ann', 'ann', 'bob', 'bob', 'cy')
const writer = fc.oneof({ weight: 5, arbitrary: user }, { weight: 1, arbitrary: oneOf('server') })

/** A number lets the scheduler deliver that many messages. */
const WEIGHTED_STEPS: [number, fc.Arbitrary<string | number>][] = [
  [30, fc.integer({ min: 1, max: 9 })],
  [8, step(oneOf('wait'), oneOf('20', '20', '300', '600', '1100'))],
  [8, step(writer, oneOf('patch'), id, change)],
  [2, step(user, oneOf('eagerPatch'), id, change)],
  [2, step(writer, oneOf('update', 'patchAll'), id, change)],
  [2, step(writer, oneOf('create'), change)],
  [1, step(user, oneOf('eagerCreate'), change)],
  [2, step(writer, oneOf('remove'), id)],
  [1, step(user, oneOf('eagerRemove'), id)],
  [3, step(user, oneOf('edit'), fc.oneof(id, oneOf('1', 'new')))],
  [5, step(user, oneOf('save'), change)],
  [2, step(user, oneOf('get', 'watch'), id)],
  [4, step(user, oneOf('find', 'refresh', 'next', 'prev'))],
  [4, step(user, oneOf('refuse', 'mute', 'double', 'repeat'))],
  [3, step(user, oneOf('cut', 'connect', 'connect'))],
]

export const histories = fc.noBias(
  fc.record({
    setup: fc.record({ network: fc.constantFrom(...NETWORKS), stamp: fc.constantFrom(...STAMPS) }),
    steps: fc.array(fc.oneof(...WEIGHTED_STEPS.map(([weight, arbitrary]) => ({ weight, arbitrary }))), {
      minLength: 10,
      maxLength: 50,
      size: 'max',
    }),
    scheduler: fc.scheduler(),
  }),
)

/** The same, on a server that has some of the traits of real ones. */
export const historiesWithTraits = fc
  .tuple(histories, fc.noBias(fc.subarray([...TRAITS], { minLength: 1 })))
  .map(([history, traits]) => ({ ...history, setup: { ...history.setup, traits } }))

type History = typeof histories extends fc.Arbitrary<infer T> ? T : never

const failureOf = (run: Promise<void>) =>
  run.then(
    () => undefined,
    (error: Error) => error,
  )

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

/** Plays a history. If it fails, throws a short script for `replay`, with all that crossed the network. */
export async function playHistory({ setup, steps, scheduler }: History) {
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
  if (!failure) return

  const shrunk = await shrink(setup, script)
  const log: string[] = []
  const error = (await failureOf(replay(setup, shrunk, (line) => log.push(line)))) ?? failure
  const traffic = log.slice(log.findIndex((line) => /^> \w/.test(line))).join('\n')
  throw new Error(`${error.message}\nreplay(${JSON.stringify(setup)}, '${shrunk}')\n\n${traffic}`)
}
