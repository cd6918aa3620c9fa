import { performance } from 'node:perf_hooks'
import { setImmediate } from 'node:timers/promises'

/** What run.js has asked of this process. */
export const job = JSON.parse(process.argv[2])

export function cpuTime() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

const now = () => (job.useCpuTime ? cpuTime() : performance.now())

export async function timed(work) {
  const start = now()
  await work()
  return now() - start
}

export async function usedHeap() {
  await setImmediate()
  globalThis.gc()
  globalThis.gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** The time of each step. Making a step's input is not timed. A slow subject stops once it has had its time and its fewest. */
export async function repeat({ most, fewest, budgetMs }, makeInput, step) {
  const times = []
  for (let spent = 0; times.length < most && (times.length < fewest || spent < budgetMs);) {
    const input = makeInput()
    times.push(await timed(() => step(input)))
    spent += times.at(-1)
  }
  return times
}

/** Prints the figures for run.js and exits, as a peer's timers would keep the process alive. */
export function report(figures) {
  process.stdout.write(JSON.stringify(figures), () => process.exit())
}
