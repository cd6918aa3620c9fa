import { describe, expect, inject, it } from 'vitest'
import { gitUrl, installApp } from './support/install.js'
import { run } from './support/run.js'

async function listAndSave(app: string) {
  const { stdout, stderr } = await run(app, process.execPath, 'list-and-save.js')
  return { ...JSON.parse(stdout), warnings: stderr }
}

const expected = {
  listed: ['Plan', 'Write'],
  patches: [{ title: 'Plan again' }],
  saved: { id: 1, title: 'Plan again', done: false },
  shown: ['Plan again', 'Write'],
  warnings: '',
}

describe('an app outside the checkout', () => {
  it('lists and saves with the package from a git URL', async () => {
    expect(await listAndSave(await installApp('app', await gitUrl(), 'pinia'))).toEqual(expected)
  })

  it.each(['2.2', '3', '4'])('lists and saves with the packed package beside Pinia %s', async (version) => {
    expect(await listAndSave(await installApp('app', inject('tarball'), `pinia@${version}`))).toEqual(
      expected,
    )
  })
})
