import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))

/** The files that a file imports or re-exports, types included. */
function importsOf(file: string): string[] {
  const matches = readFileSync(file, 'utf8').matchAll(/(?:from |import |import\()'(\.[^']*)\.js'/g)
  return [...matches].map(([, path]) => join(dirname(file), `${path}.ts`))
}

function cyclesAmong(files: string[], importsOf: (file: string) => string[]): string[][] {
  const cycles: string[][] = []
  const done = new Set<string>()
  function visit(file: string, path: string[]) {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file])
    else if (!done.has(file)) {
      for (const next of new Set(importsOf(file))) visit(next, [...path, file])
      done.add(file)
    }
  }
  for (const file of files) visit(file, [])
  return cycles
}

test('a cycle is reported with its files', () => {
  const graph: Record<string, string[]> = { a: ['b'], b: ['c'], c: ['b'] }
  expect(cyclesAmong(['a'], (file) => graph[file])).toEqual([['b', 'c', 'b']])
})

test('no file imports itself through others, even for types', () => {
  const files = ['src', 'composables', 'components']
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, String(name))),
    )
    .filter((file) => file.endsWith('.ts'))
  const cycles = cyclesAmong([join(root, 'index.ts'), ...files], importsOf)
  expect(cycles.map((cycle) => cycle.map((file) => relative(root, file)).join(' > '))).toEqual([])
})
