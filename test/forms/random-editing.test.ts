import fc from 'fast-check'
import { createPiniaClient, useForm } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it } from 'vitest'
import { effectScope } from 'vue'
import type { Gate } from '../support/calls.js'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { dataOf, useFakeTime } from './support.js'

// For a longer search: FORM_RUNS=5000 FORM_SEED=7 npm test -- test/forms/random
const RUNS = Number(process.env.FORM_RUNS ?? 300)
const SEED = Number(process.env.FORM_SEED ?? 4)

const paths = ['title', 'note', 'place.city', 'place.zip'] as const
type Path = (typeof paths)[number]
const first = { title: 'first', note: 'first', place: { city: 'first', zip: 'first' } }

type Step =
  | ['type' | 'typeBack' | 'remote' | 'takeTheirs', Path]
  | ['commit' | 'save' | 'saveLazily' | 'run' | 'answer' | 'fail' | 'holdEvents' | 'releaseEvents']

interface History {
  editor: 'form' | 'clone'
  isNew: boolean
  steps: Step[]
}

const fieldOf = (path: string) => path.split('.')[0]
const read = (data: any, path: string) => path.split('.').reduce((value, key) => value[key], data)
function assign(data: any, path: string, value: string) {
  const [field, key] = path.split('.')
  if (key) data[field][key] = value
  else data[field] = value
}

/** Plays a history, in which each write waits at the server until a step runs, answers or fails it. */
async function play({ editor, isNew, steps }: History, pass: (milliseconds: number) => Promise<void>) {
  const app = memoryApp({ tasks: isNew ? [] : [{ id: 1, ...first }] })
  const api: any = createPiniaClient(app.client, {
    pinia: createPinia(),
    idField: 'id',
    debounceEventsTime: 0,
  })
  const tasks = api.service('tasks')
  const record = isNew ? tasks.new(first) : await tasks.get(1)
  const scope = effectScope()
  const form = editor === 'form' ? scope.run(() => useForm<any>(record)) : undefined
  const clone = form?.clone.value ?? record.clone()
  const save = (params?: object) => (form ?? clone).save(params)

  /** What the user typed last, for each path whose value the server has not accepted yet. */
  const typed = new Map<Path, string>()
  /** What each path held before it was last typed in. */
  const before = new Map<Path, string>()
  const touched = new Set<string>()
  /** The last value of each path that nobody else has edited. */
  const uncontested = new Map(paths.map((path) => [path, 'first']))
  const sent = new Set<string>()
  let count = 0
  let hasOverlapped = false
  let events: { release(): void } | undefined
  let atServer: { run(): void; fail(): void } | undefined

  app.server.service('tasks').hooks({
    around: {
      all: [
        async ({ method, data, params }: any, next: () => Promise<void>) => {
          if (!params.provider || !/create|patch/.test(method)) return next()
          hasOverlapped ||= !!atServer
          if (method === 'patch') for (const field in data) sent.add(field)
          await new Promise<void>((run, reject) => (atServer = { run, fail: () => reject(new Error('No')) }))
          await next()
          for (const [path, value] of typed) {
            if (data[fieldOf(path)] && read(data, path) === value) typed.delete(path)
          }
        },
      ],
    },
  })

  let answer: Gate | undefined
  const holdNextAnswer = () => app.holdAnswer(({ method }) => /create|patch/.test(method))
  let nextAnswer = holdNextAnswer()

  function runWrite(fails: boolean) {
    const write = atServer
    if (!write) return
    atServer = undefined
    answer = nextAnswer
    nextAnswer = holdNextAnswer()
    if (fails) write.fail()
    else write.run()
  }

  function type(path: Path, value: string) {
    before.set(path, read(clone, path))
    assign(clone, path, value)
    touched.add(fieldOf(path))
    if (uncontested.has(path)) uncontested.set(path, value)
  }

  for (const [action, path] of steps as [Step[0], Path][]) {
    if (action === 'type') {
      type(path, `typed ${++count}`)
      typed.set(path, read(clone, path))
    } else if (action === 'typeBack' && before.has(path)) {
      type(path, before.get(path)!)
      typed.delete(path)
    } else if (action === 'takeTheirs' && form?.conflicts.value[path]) {
      form.resolve(path, 'theirs')
      typed.delete(path)
    } else if (action === 'remote' && app.rows('tasks').length) {
      uncontested.delete(path)
      const [row] = app.rows('tasks')
      assign(row, path, `remote ${++count}`)
      await app.server.service('tasks').patch(1, { [fieldOf(path)]: row[fieldOf(path)] })
    } else if (action === 'commit') clone.commit()
    else if (action === 'save' || action === 'saveLazily') save({ eager: action === 'save' }).catch(() => {})
    else if (action === 'run' || action === 'fail') runWrite(action === 'fail')
    else if (action === 'answer') answer?.release()
    else if (action === 'holdEvents') events = app.holdEvents()
    else if (action === 'releaseEvents') events?.release()
    await settle()
    for (const [path, value] of typed) expect(read(clone, path), `what was typed in ${path}`).toBe(value)
  }

  // Everything still out succeeds, and the user saves once more.
  async function drain() {
    do {
      runWrite(false)
      answer?.release()
      events?.release()
      await settle()
    } while (atServer)
    await pass(2000)
  }
  await drain()
  // A save that follows one of unknown outcome is merged first. If it clashes, the user insists.
  const last = save().catch((error: Error) => {
    expect(error.name).toBe('Conflict')
    if (form) expect(form.conflicts.value, 'conflicts after a clash').not.toEqual({})
    return save()
  })
  await Promise.all([last, settle().then(drain)])

  const rows = app.rows('tasks')
  expect(
    [...sent].filter((field) => !touched.has(field)),
    'fields sent though left alone',
  ).toEqual([])
  expect([...typed], 'typed and never saved').toEqual([])
  expect(hasOverlapped, 'two writes at once').toBe(false)
  expect(rows).toHaveLength(1)
  for (const [path, value] of uncontested) expect(read(rows[0], path), `${path} on the server`).toBe(value)
  expect(dataOf(tasks.findInStore({ temps: true }).data), 'the store').toEqual(rows)
  if (form) expect([dataOf(clone), form.isDirty.value, form.conflicts.value]).toEqual([rows[0], false, {}])
  scope.stop()
  api.dispose()
}

const step: fc.Arbitrary<Step> = fc.oneof(
  fc.tuple(fc.constantFrom('type', 'type', 'remote', 'typeBack', 'takeTheirs'), fc.constantFrom(...paths)),
  fc.tuple(fc.constantFrom('save', 'run', 'answer', 'fail', 'commit')),
  fc.tuple(fc.constantFrom('save', 'run', 'answer', 'saveLazily', 'holdEvents', 'releaseEvents')),
)

describe('typing, commits, saves, failures and remote edits in any order', { timeout: RUNS * 300 }, () => {
  it('send no field that was left alone, lose nothing typed, and leave the store equal to the server', async () => {
    const pass = useFakeTime()
    const history = fc.record({
      editor: fc.constantFrom('form', 'clone'),
      isNew: fc.boolean(),
      steps: fc.array(step, { maxLength: 40, size: 'max' }),
    })
    await fc.assert(
      fc.asyncProperty(history, (it) => play(it, pass)),
      { seed: SEED, numRuns: RUNS },
    )
  })

  // Histories that once failed, as fast-check shrank them.
  it.each<[string, History['editor'], string]>([
    [
      'save a commit inside an object that gave way to a late event',
      'clone',
      'type place.city, holdEvents, remote place.zip, commit',
    ],
    [
      'save a commit inside an object that gave way before a second commit',
      'clone',
      'type place.city, commit, remote place.city, type place.zip, commit',
    ],
    [
      'withdraw a commit that is typed back after its save failed',
      'form',
      'type place.city, commit, save, fail, typeBack place.city',
    ],
    [
      'withdraw a commit that is typed back before its save fails',
      'form',
      'type place.city, commit, save, typeBack place.city, fail',
    ],
    [
      'keep an old value typed back during a save, when an older event comes late',
      'form',
      'holdEvents, remote title, type note, save, run, typeBack note, answer',
    ],
    [
      'keep an old value typed back after a save, when an older event comes late',
      'form',
      'holdEvents, type note, remote title, save, run, answer, typeBack note',
    ],
    [
      'show the conflict of a commit that was made while a failing save was out',
      'form',
      'type place.city, save, type place.zip, fail, commit, remote place.zip',
    ],
  ])('%s', async (_, editor, script) => {
    const steps = script.split(', ').map((step) => step.split(' ') as Step)
    await play({ editor, isNew: false, steps }, useFakeTime())
  })
})
