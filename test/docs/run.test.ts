// @vitest-environment happy-dom
import 'fake-indexeddb/auto'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { projectsOf } from './examples.js'
import { chosenPages, fencesOf, readFences } from './fences.js'
import { canRun, problemsOf } from './run.js'
import { connectTo, sampleServer } from './sample-server.js'

let server: ReturnType<typeof sampleServer>

// The docs' own `src/api.ts` runs unchanged. Only its socket leads to a Feathers app in this process.
vi.mock('socket.io-client', () => ({ io: () => connectTo(server) }))

beforeEach(() => {
  vi.useFakeTimers({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'],
    shouldAdvanceTime: true,
  })
  vi.stubGlobal('confirm', () => true)
  vi.stubGlobal('fetch', () => Promise.reject(new Error('An example may not use the network.')))
  vi.spyOn(console, 'log').mockImplementation(() => {})
  localStorage.clear()
  history.replaceState(null, '', '/')
  server = sampleServer()
})

afterEach(() => void vi.useRealTimers())

describe('runs with no error or warning', () => {
  for (const project of chosenPages().flatMap((page) => projectsOf(page, readFences(page)))) {
    for (const example of project.examples.filter((example) => canRun(example, project))) {
      it(`${example.page}:${example.line}`, async () => {
        expect(await problemsOf(example, project)).toEqual([])
      })
    }
  }
})

describe('reports', () => {
  const script = (code: string) => `<script setup lang="ts">\n${code}\n</script>\n`

  it.each([
    [
      'a component that is not imported',
      '<template><FeathersFind /></template>',
      /Failed to resolve component/,
    ],
    ['a bare template', '<p>Text</p>', /At least one <template> or <script>/],
    ['a component that stays empty', '<template><p v-if="false" /></template>', /renders nothing/],
    [
      'an error after a click',
      '<template><button @click="missing()">Go</button></template>',
      /missing is not a function/,
    ],
    [
      'a call that the server refuses',
      script("import { api } from './api'\napi.service('taks').useGet(1)") + '<template>Text</template>',
      /get: .*'taks'/,
    ],
    [
      "a warning of the library's",
      script("import { api } from './api'\napi.service('tasks').useFind({ $limit: 5 })") +
        '<template>Text</template>',
      /\[feathers-pinia-kit\]/,
    ],
  ])('%s', async (_, code, problem) => {
    const [project] = projectsOf('planted', fencesOf(`\`\`\`vue\n${code}\n\`\`\`\n`))
    expect((await problemsOf(project.examples[0], project)).join('\n')).toMatch(problem)
  })
})
