/** The helpers for data, in one import. */
export { copy, isTangled, snapshot, warnOfProtoKey } from './copy.js'
export { equal } from './equal.js'
export * from './objects.js'
export type { Memo } from './tree-walk.js'
export { hasOwnText, isBehaviour, isContainer, isStruct, keepRaw, STATE } from './value-kinds.js'
