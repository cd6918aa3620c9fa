import { readFileSync } from 'node:fs'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'
import { describe, expect, inject, it } from 'vitest'
import { run } from './support/run.js'

const tarball = inject('tarball')

describe('the packed package', () => {
  it('passes publint', async () => {
    const { messages, pkg } = await publint({
      pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer },
      level: 'warning',
    })
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([])
  })

  it('has types that resolve for bundlers and for Node', async () => {
    const flags = [
      '--profile',
      'esm-only',
      '--no-definitely-typed',
      '--format',
      'ascii',
      '--no-color',
      '--no-emoji',
    ]
    const { stdout } = await run('.', 'node_modules/.bin/attw', tarball, ...flags)
    expect(stdout).toMatch(/bundler: OK/)
  })

  it('holds the build and nothing else of the checkout', async () => {
    const { stdout } = await run('.', 'tar', '-tzf', tarball)
    const files = stdout.trim().split('\n')
    expect(files).toContain('package/dist/index.js')
    expect(
      files.filter((file) => !/^package\/(dist\/|(package\.json|README\.md|LICENSE)$)/.test(file)),
    ).toEqual([])
  })
})
