/** Orders the calls of one process that must not overlap. */

export interface Claim {
  /** A service, or a write key. */
  group: string
  /** A record of the group. Without one, the claim is on all of them. */
  record?: string
  /** Two claims that are not exclusive may overlap. */
  isExclusive: boolean
}

export interface Turn {
  /** False if the wait ran out first. */
  isGranted: boolean
  end(): void
}

const collide = (a: Claim, b: Claim) =>
  (a.isExclusive || b.isExclusive) &&
  (a.record === undefined || b.record === undefined || a.record === b.record)

function endsWithin(milliseconds: number, earlier: Promise<void>[]): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false)
    void Promise.all(earlier).then(() => {
      clearTimeout(timer)
      resolve(true)
    })
  })
}

export function createTurns() {
  const groups = new Map<string, Map<Claim, Promise<void>>>()

  /** Waits for the earlier claims that collide with this one. The turn must be ended, granted or not. */
  return async function takeTurn(claim: Claim, patience: number): Promise<Turn> {
    const open = groups.get(claim.group) ?? new Map<Claim, Promise<void>>()
    groups.set(claim.group, open)
    const earlier: Promise<void>[] = []
    for (const [other, ended] of open) if (collide(claim, other)) earlier.push(ended)

    let announceEnd: () => void
    open.set(claim, new Promise((resolve) => (announceEnd = resolve)))
    function end() {
      open.delete(claim)
      if (open.size === 0) groups.delete(claim.group)
      announceEnd()
    }
    return { isGranted: earlier.length === 0 || (await endsWithin(patience, earlier)), end }
  }
}
