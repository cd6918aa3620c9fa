import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest'
import { readDeclarations } from './support/declarations.js'
import { installIn } from './support/install.js'
import { run } from './support/run.js'

const app = mkdtempSync(join(tmpdir(), 'typed-'))
beforeAll(() => installIn(app, 'typed', [inject('tarball')]))
afterAll(() => rmSync(app, { recursive: true, force: true }))

/** What vue-tsc reports, apart from what it finds in other packages' declarations. */
function typeErrors(project: string, flags: string[]) {
  const { stdout, stderr } = spawnSync(resolve('node_modules/.bin/vue-tsc'), ['-p', project, ...flags], {
    cwd: app,
    encoding: 'utf8',
  })
  const isForeign = (error: string) => /^node_modules\/(?!feathers-pinia-kit\/)/.test(error)
  return [...stdout.split(/\n(?=\S)/).filter((error) => !isForeign(error)), stderr].join('\n').trim()
}

// The fixtures mark each line that must not compile with @ts-expect-error or @vue-expect-error.
describe.each([
  ['bundler', 'esnext'],
  ['nodenext', 'nodenext'],
])('under %s', (resolution, module) => {
  const flags = ['--moduleResolution', resolution, '--module', module]

  it('types an app with a registered client, and emits its declarations', () => {
    expect(typeErrors('registered', flags)).toBe('')
  })

  it('leaves the fields of an untyped client unchecked', () => {
    expect(typeErrors('unregistered', flags)).toBe('')
  })
})

describe('the declarations', () => {
  let declarations: ReturnType<typeof readDeclarations>
  beforeAll(() => void (declarations = readDeclarations(app)))

  it('export these names and no others', async () => {
    const lines = ['index', 'ofetch', 'nuxt', 'server', 'offline', 'testing', 'devtools'].flatMap((entry) => {
      const { values, types } = declarations.exportedNames(entry)
      return [...values, ...types.map((name) => `type ${name}`)].map((name) => `${entry}: ${name}\n`)
    })
    await expect(lines.join('')).toMatchFileSnapshot('exports.txt')
  })

  it('add these names in /legacy, which has all of the root', async () => {
    const namesOf = (entry: string) => {
      const { values, types } = declarations.exportedNames(entry)
      return [...values, ...types.map((name) => `type ${name}`)]
    }
    const [root, legacy] = [namesOf('index'), namesOf('legacy')]
    expect(legacy).toEqual(expect.arrayContaining(root))
    const added = legacy.filter((name) => !root.includes(name))
    await expect(added.map((name) => `${name}\n`).join('')).toMatchFileSnapshot('exports-legacy.txt')
  })

  it('name the values that the root really exports', async () => {
    const script = "console.log(Object.keys(await import('feathers-pinia-kit')).join())"
    const { stdout } = await run(app, process.execPath, '--input-type=module', '-e', script)
    expect(stdout.trim().split(',')).toEqual(declarations.exportedNames('index').values)
  })

  it('have no `any`', () => {
    expect(declarations.usesOfAny()).toEqual([])
  })

  it('have TSDoc on every export and its members', () => {
    expect(declarations.undocumented()).toEqual([])
  })
})
