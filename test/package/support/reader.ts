// Does what a reader does with a page of the docs: saves its files, and types its commands.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { afterAll, inject } from 'vitest'
import { fencesOf, type Fence } from '../../docs/fences.js'

const FILE_NAME = /^(?:\/\/|<!--) ([\w/.-]+\.\w+)(?: -->)?\n/

/** The code blocks under the heading that starts with `title`. */
export function sectionOf(page: string, title: string): Fence[] {
  const section = readFileSync(page, 'utf8')
    .split(/^## /m)
    .find((text) => text.startsWith(title))
  if (!section) throw new Error(`${page} has no section "${title}".`)
  return fencesOf(section)
}

/** The lines of the shell blocks. */
export const commandsOf = (fences: Fence[]) =>
  fences.filter(({ language }) => language === 'sh').flatMap(({ code }) => code.trim().split('\n'))

/** A folder that holds only a checkout's packed library, until the file's tests end. */
export function folderWithCheckout() {
  const folder = mkdtempSync(join(tmpdir(), 'reader-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  const checkout = join(folder, 'feathers-pinia-kit')
  mkdirSync(checkout)
  copyFileSync(inject('tarball'), join(checkout, basename(inject('tarball'))))
  return folder
}

/** A shell that starts in `folder`. What it has started ends with the file's tests. */
export function useTerminal(folder: string, variables: Record<string, string>) {
  const env = {
    ...process.env,
    NODE_ENV: undefined,
    VITEST: undefined,
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    ...variables,
  }
  const running = new Set<() => Promise<void>>()
  afterAll(() => Promise.all([...running].map((stop) => stop())))

  function launch(command: string) {
    // In a process group of its own, so that `stop` also ends what the shell has started.
    const child = spawn(command, { cwd: folder, env, shell: true, detached: true })
    let output = ''
    child.stdout.on('data', (chunk) => (output += chunk))
    child.stderr.on('data', (chunk) => (output += chunk))
    const closed = once(child, 'close').finally(() => running.delete(stop))
    async function stop() {
      if (running.has(stop)) process.kill(-child.pid!)
      await closed
    }
    running.add(stop)
    return { child, closed, stop, printed: () => stripVTControlCharacters(output) }
  }

  /** Runs a command to its end, and gives what it printed. */
  async function run(command: string) {
    if (command.startsWith('cd ')) {
      folder = join(folder, command.slice('cd '.length))
      return ''
    }
    const { closed, printed } = launch(command)
    const [code] = await closed
    if (code !== 0) throw new Error(`${command} failed:\n${printed()}`)
    return printed()
  }

  /** Starts a command that keeps running, and waits until it has printed `ready`. */
  async function start(command: string, ready: RegExp) {
    const { child, closed, stop, printed } = launch(command)
    const match = await new Promise<string>((resolve, reject) => {
      child.stdout.on('data', () => {
        const found = ready.exec(printed())
        if (found) resolve(found[0])
      })
      closed.then(() => reject(new Error(`${command} has ended:\n${printed()}`)), reject)
    })
    return { match, stop }
  }

  /** Saves each block that is no command under the name in its first line. */
  function saveFiles(fences: Fence[]) {
    for (const { code } of fences.filter(({ language }) => language !== 'sh')) {
      const name = FILE_NAME.exec(code)?.[1]
      if (!name) throw new Error(`A reader cannot tell where this goes:\n${code}`)
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), code)
    }
  }

  return { run, start, saveFiles }
}
