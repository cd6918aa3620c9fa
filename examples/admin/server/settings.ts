import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

/** `npm run serve` sets this: it serves what `npm run build` made, and adds no sample accounts. */
export const isBuilt = process.argv.includes('--built')
export const host = process.env.HOST || '127.0.0.1'
export const port = Number(process.env.PORT || 3030)
// A build has a folder of its own, so that the sample accounts cannot sign in to it.
export const dataFolder = resolve(process.env.DATA_DIR || (isBuilt ? 'data/production' : 'data/development'))

// Feathers then sends no stack traces.
if (isBuilt) process.env.NODE_ENV = 'production'
mkdirSync(dataFolder, { recursive: true, mode: 0o700 })

/** The key that signs tokens. It is made on the first run and kept, so a restart signs nobody out. */
export function readSecret() {
  const file = join(dataFolder, 'secret')
  if (!existsSync(file)) writeFileSync(file, randomBytes(32).toString('hex'), { mode: 0o600 })
  return readFileSync(file, 'utf8')
}
