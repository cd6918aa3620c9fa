import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process'
import { once } from 'node:events'
import { createServer, type AddressInfo } from 'node:net'

export const HOST = '127.0.0.1'

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST)
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** Starts a server, and resolves once its output says that it is ready. */
export function startProcess(command: string, args: string[], ready: RegExp, options: SpawnOptions = {}) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
  process.once('exit', () => child.kill())
  let output = ''

  return new Promise<ChildProcess>((resolve, reject) => {
    function read(chunk: Buffer) {
      output += chunk
      if (ready.test(output)) resolve(child)
    }
    child.stdout!.on('data', read)
    child.stderr!.on('data', read)
    child.once('error', (cause) => reject(new Error(`Could not run ${command}. Is it installed?`, { cause })))
    child.once('exit', () => reject(new Error(`${command} ended before it was ready:\n${output}`)))
  })
}

export async function stopProcess(child: ChildProcess, signal: NodeJS.Signals = 'SIGKILL') {
  if (child.exitCode !== null || child.signalCode !== null) return
  child.kill(signal)
  await once(child, 'exit')
}
