import type { Untyped } from '../support/untyped-types.js'

/** The Feathers clients by alias, for options stores that find none on their Pinia. Only `/legacy` fills it. */
export const clients: Record<string, Untyped> = {}
