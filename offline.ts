export type { Outbox } from './src/engine/outbox.js'
export { createOutbox, type OutboxOptions } from './src/offline/create-outbox.js'
