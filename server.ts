export { safeWrites } from './src/server/safe-writes.js'
export type { SafeWritesOptions } from './src/server/options.js'
