/** Data that nests deeper cannot be saved. */
export const MAX_DEPTH = 100

/** Up to this many values, a walk does not pay for noting which objects it has met. */
export const SMALL_SIZE = 200

/** How many times its own size a value may grow when each shared object in it is repeated. */
const MAX_GROWTH = 50

/**
 * Guards a recursive walk that takes its data for a tree. Data is tangled if it is cyclic, too deep for the
 * stack, or shares objects so much that the paths through it multiply. The walk then has to give up.
 */
export class TreeWalk {
  isTangled = false
  private readonly ancestors: object[] = []
  private met?: Set<object>
  private steps = 0
  private allowedSteps = SMALL_SIZE * 10

  constructor(private readonly maxDepth = MAX_DEPTH) {}

  /** Whether the walk may go into an object of `size` values. */
  enters(node: object, size: number, depth: number): boolean {
    this.ancestors[depth] = node
    this.steps += size
    if (this.steps > SMALL_SIZE && !(this.met ??= new Set()).has(node)) {
      this.met.add(node)
      this.allowedSteps += size * MAX_GROWTH
    }
    const isCycle = this.ancestors.indexOf(node) < depth
    this.isTangled ||= isCycle || depth > this.maxDepth || this.steps > this.allowedSteps
    return !this.isTangled
  }
}

/** Passed to the calls for each field of one record, so that what several fields lead to is walked once. */
export interface Memo {
  copies?: Map<object, Record<string, unknown>>
  groups?: Map<unknown, unknown>
}
