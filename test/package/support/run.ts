import { execFile } from 'node:child_process'
import { promisify } from 'node:util'

// Commands should run as they do from a shell, not in Vitest's mode.
const env = { ...process.env, NODE_ENV: undefined, VITEST: undefined }

/** Runs a command in `cwd` and resolves with its output. A failure's message holds all that it printed. */
export async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return await promisify(execFile)(command, args, { cwd, env })
  } catch (error: any) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error })
  }
}
