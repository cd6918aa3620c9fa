import { execFileSync } from 'node:child_process'
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { applyDiff } from '../../docs/apply-diff.js'
import { readFences } from '../../docs/fences.js'
import { repository, suiteFolder, viteApp } from './places.js'

const firstExample = (page: string, text: string) =>
  readFences(join(repository, page)).find(({ code }) => code.includes(text))!.code

/** Pastes the docs' examples into a fresh Vite app, and builds it. */
export function buildViteApp() {
  cpSync(join(suiteFolder, 'vite-app'), viteApp, { recursive: true })
  const write = (name: string, source: string) => writeFileSync(join(viteApp, 'src', name), source)

  const example = firstExample('README.md', '<template>')
  write('ReadmeExample.vue', example)
  // A generated MongoDB service has no field `id`, and refuses a sort by it.
  write('ReadmeExampleForMongo.vue', example.replace(/\bid: 1/, '_id: 1'))

  const setUp = 'export const api = createPiniaClient(feathersClient, {\n  pinia,\n})'
  const withBooleans = applyDiff(
    firstExample('docs/databases.md', 'setupInstance'),
    setUp,
    'docs/databases.md',
  )
  write(
    'with-booleans.js',
    `import { createPiniaClient } from 'feathers-pinia-kit'
    ${withBooleans.replace('const api =', 'const createClientWithBooleans = (feathersClient, pinia) =>')}`,
  )

  execFileSync(
    process.execPath,
    [join(repository, 'node_modules/vite/bin/vite.js'), 'build', '--logLevel', 'error'],
    {
      cwd: viteApp,
      env: { ...process.env, NODE_ENV: 'production' },
      stdio: 'inherit',
    },
  )
}
