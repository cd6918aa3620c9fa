// feathers-pinia-kit is not on the registry, so this builds it from the repository and installs the result.
// npm runs the `dependencies` script whenever it has changed node_modules.
import { execSync } from 'node:child_process'
import { existsSync, readFileSync, renameSync } from 'node:fs'

const app = new URL('.', import.meta.url)
const repository = new URL('../..', import.meta.url)
const manifest = new URL('package.json', repository)
const library = existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : {}

if (library.name !== 'feathers-pinia-kit') {
  console.error('This folder has left its repository. Follow "Make it your own" in README.md.')
  process.exit(1)
}

const npm = (cwd, command) =>
  execSync(`npm ${command} --no-audit --no-fund --loglevel=error`, { cwd, stdio: 'inherit' })

if (!existsSync(new URL('node_modules/vite', repository)))
  npm(repository, 'ci --include=dev --ignore-scripts')
npm(repository, 'pack')
renameSync(
  new URL(`${library.name}-${library.version}.tgz`, repository),
  new URL('feathers-pinia-kit.tgz', app),
)

// A tarball shares this app's Vue and Pinia, which a link would not. Left out of the lockfile, it cannot outdate it.
npm(app, 'install ./feathers-pinia-kit.tgz --no-save --ignore-scripts --prefer-offline')
