import { readFileSync } from 'node:fs'
import * as legacy from 'feathers-pinia-kit/legacy'
import { createPinia, disposePinia, setActivePinia } from 'pinia'
import { expect, it, vi } from 'vitest'
import { effectScope } from 'vue'
import { memoryApp } from '../support/memory-app.js'

export const guide = readFileSync(new URL('../../docs/from-feathers-pinia.md', import.meta.url), 'utf8')

const tables = {
  tasks: [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id, title: `Task ${id}`, done: id % 2 === 0, userId: 1 })),
  users: [{ id: 1, name: 'Ann' }],
}

function createWorld() {
  const app = memoryApp(tables, { paginate: { default: 10, max: 10 }, multi: true })
  const pinia = createPinia()
  setActivePinia(pinia)
  const stored = new Map<string, string>()
  return {
    ...app,
    pinia,
    /** Lets every request, event and debounce run its course. */
    rest: () => vi.advanceTimersByTimeAsync(3_000),
    /** The writes that have reached the server. */
    writes: () =>
      app.calls
        .filter(({ method }) => method !== 'find' && method !== 'get')
        .map(({ method, id, data }) => [method, id, data]),
    storage: {
      getItem: (key: string) => stored.get(key) ?? null,
      setItem: (key: string, value: string) => void stored.set(key, value),
      removeItem: (key: string) => void stored.delete(key),
      key: (at: number) => [...stored.keys()][at],
      get length() {
        return stored.size
      },
    },
  }
}

export type World = ReturnType<typeof createWorld>

/** A small app. It is given a library and a server, and returns what its user would see. */
export type Program = (library: any, world: World) => unknown

export async function run(library: object, program: Program): Promise<any> {
  vi.useFakeTimers()
  const world = createWorld()
  const scope = effectScope()
  try {
    const result = await scope.run(() => program(library, world))
    return JSON.parse(JSON.stringify(result, (_, value) => (value === undefined ? '(undefined)' : value)))
  } finally {
    scope.stop()
    disposePinia(world.pinia)
    vi.useRealTimers()
  }
}

/** Tests that run one program on a peer and on `/legacy`. */
export function comparedWith(peer: object) {
  return {
    same(name: string, program: Program) {
      it(name, async () => {
        const expected = await run(peer, program)
        expect(await run(legacy, program)).toEqual(expected)
      })
    },
    /** `told` is the words by which the guide tells of the difference. */
    differs(name: string, outcome: { peer: unknown; ours: unknown; told: string }, program: Program) {
      it(`differs: ${name}`, async () => {
        expect({ peer: await run(peer, program), ours: await run(legacy, program) }).toEqual({
          peer: outcome.peer,
          ours: outcome.ours,
        })
        expect(guide).toContain(outcome.told)
      })
    },
  }
}

export const idsOf = (rows: any[]) => rows.map((row) => row.id)

/** A client that accepts one password. */
export function signInClient(client: any) {
  const answer = { accessToken: 'token', user: { id: 1, name: 'Ann' } }
  const authentication = {
    authenticated: false,
    options: {},
    service: client.service('authentication'),
    getAccessToken: async () => null,
    removeAccessToken: async () => {},
    reset: async () => {},
  }
  return Object.assign(client, {
    authentication,
    async authenticate({ password }: { password: string }) {
      if (password !== 'right') throw new Error('Wrong password')
      authentication.authenticated = true
      return structuredClone(answer)
    },
    async logout() {
      authentication.authenticated = false
      return structuredClone(answer)
    },
  })
}
