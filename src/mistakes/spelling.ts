/** Tells a slip of the keyboard from a name that the app has chosen. */

/** Whether at most `edits` letters have been added, dropped, changed or swapped. */
function isWithin(edits: number, a: string, b: string): boolean {
  if (a === b) return true
  if (!edits || Math.abs(a.length - b.length) > edits) return false
  if (a[0] === b[0]) return isWithin(edits, a.slice(1), b.slice(1))
  const isSwap = a[0] === b[1] && a[1] === b[0]
  return (
    isWithin(edits - 1, a.slice(1), b) ||
    isWithin(edits - 1, a, b.slice(1)) ||
    isWithin(edits - 1, a.slice(1), b.slice(1)) ||
    (isSwap && isWithin(edits - 1, a.slice(2), b.slice(2)))
  )
}

/** A short name is one letter away from too many real words. */
function editsAllowedIn(name: string): number {
  if (name.length < 5) return 0
  return name.length < 11 ? 1 : 2
}

const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, '')

/** The known name that `key` is a misspelling of, if any. */
export function nameMeantBy(key: string, names: readonly string[]): string | undefined {
  if (names.includes(key)) return
  return names.find((name) => isWithin(editsAllowedIn(name), plain(key), plain(name)))
}
