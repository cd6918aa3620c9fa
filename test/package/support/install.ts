import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { onTestFinished } from 'vitest'
import { run } from './run.js'

function temporaryFolder(prefix: string) {
  const folder = mkdtempSync(join(tmpdir(), prefix))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** Copies a folder of `test/package` to `app`, outside the checkout, and installs `packages` in it. */
export async function installIn(app: string, fixture: string, packages: string[]) {
  cpSync(new URL(`../${fixture}`, import.meta.url), app, { recursive: true })
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages)
}

/** Installs a fixture for the length of a test, and returns its folder. */
export async function installApp(fixture: string, ...packages: string[]) {
  const app = temporaryFolder('app-')
  await installIn(app, fixture, packages)
  return app
}

/** The URL of a new repository that holds the working tree, so that uncommitted changes are checked too. */
export async function gitUrl() {
  const repository = temporaryFolder('repository-')
  const { stdout } = await run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const file of stdout.split('\0').filter(existsSync)) cpSync(file, join(repository, file))

  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false']
  const git = (...args: string[]) => run(repository, 'git', ...settings.flatMap((s) => ['-c', s]), ...args)
  await git('init')
  await git('add', '.')
  await git('commit', '--quiet', '--message', 'Snapshot')
  return `git+${pathToFileURL(repository)}`
}
