// @vitest-environment happy-dom
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { reactive } from 'vue'
import type { Gate } from '../support/calls.js'
import { settle } from '../support/settle.js'
import { list, showPage, taskForm } from './page.js'
import { useFakeTime } from './support.js'

// For a longer search: FORM_RUNS=2000 FORM_SEED=7 npm test -- test/forms/random-input
const RUNS = Number(process.env.FORM_RUNS ?? 40)
const SEED = Number(process.env.FORM_SEED ?? 11)

const actions = [
  ...(['type', 'type', 'type', 'save', 'save', 'reset', 'answer', 'fail', 'wait'] as const),
  ...(['next', 'prev', 'unmount', 'remoteCreate', 'remoteMove', 'remoteTitle'] as const),
]
const history = fc.record({
  hasAutosave: fc.boolean(),
  isLocal: fc.boolean(),
  steps: fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(5)), { minLength: 10, maxLength: 25 }),
})
type History = typeof history extends fc.Arbitrary<infer Value> ? Value : never

async function play({ hasAutosave, isLocal, steps }: History, pass: (milliseconds: number) => Promise<void>) {
  const state = reactive({ isShown: true })
  const form = taskForm(hasAutosave ? 'autosave="100"' : '')
  const template = `<div>${list(form, `v-if="state.isShown" ${isLocal ? 'local' : ''}`)}</div>`
  const world = await showPage({ template, setup: () => ({ state }) })
  const { title, trigger, remotely, shownIds, report, rows } = world
  await world.tasks.find({ query: { $limit: 50 } })
  await settle()

  /** The last text typed into each task, while the user has not given it up and nobody has saved over it. */
  const typed = new Map<number, string>()
  const onServer = (id: number) => rows('tasks').find((row) => row.id === id).title
  const waiting: Gate[] = []
  let isHolding = true
  function holdNextSave() {
    const gate = world.holdRequest('patch')
    void gate.reached.then(() => {
      if (!isHolding) return gate.release()
      waiting.push(gate)
      holdNextSave()
    })
  }
  holdNextSave()

  for (const [at, [action, pick]] of steps.entries()) {
    const id = shownIds()[pick % shownIds().length]
    if (action === 'type') {
      typed.set(id, `Typed ${at}`)
      await title(id).setValue(`Typed ${at}`)
    } else if (action === 'save') await trigger(`#task-${id}`, 'submit')
    else if (action === 'reset') {
      typed.delete(id)
      await trigger(`#task-${id}`, 'reset')
    } else if (action === 'answer') waiting.shift()?.release()
    else if (action === 'fail') waiting.shift()?.fail()
    else if (action === 'wait') await pass(1500)
    else if (action === 'next' || action === 'prev') await trigger(`#${action}`)
    else if (action === 'remoteCreate')
      await remotely('create', { id: 10 + at, title: '', done: false, rank: -at })
    else if (action === 'remoteMove') await remotely('patch', id, { rank: 100 + at })
    else if (action === 'remoteTitle') {
      if (onServer(id) === typed.get(id)) typed.delete(id)
      await remotely('patch', id, { title: `Theirs ${at}` })
    } else {
      // Leaving the list gives up the input that no save has taken.
      const sent = world.callsTo('patch').map(({ data }) => (data as { title: string }).title)
      const isTaken = (task: number) =>
        shownIds().includes(task) && !report(task) && (hasAutosave || sent.includes(typed.get(task)!))
      for (const task of typed.keys()) if (!isTaken(task)) typed.delete(task)
      state.isShown = false
      await settle()
      state.isShown = true
    }
    await settle()
  }

  isHolding = false
  for (const gate of waiting) gate.release()
  await pass(3000)

  // The user looks through every page.
  const found = new Set<number>()
  for (const direction of ['#prev', '#next']) {
    for (let turn = 0; turn * 3 <= rows('tasks').length; turn++) {
      for (const id of shownIds()) if (title(id).element.value === typed.get(id)) found.add(id)
      await trigger(direction)
    }
  }
  expect([...typed].filter(([id, text]) => !found.has(id) && onServer(id) !== text)).toEqual([])
  world.page.unmount()
}

it('what was typed is on the screen, on the server or kept, unless the user gave it up', async () => {
  const pass = useFakeTime()
  await fc.assert(
    fc.asyncProperty(history, (it) => play(it, pass)),
    { numRuns: RUNS, seed: SEED },
  )
}, 120_000)
