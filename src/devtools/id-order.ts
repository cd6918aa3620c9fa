import type { Entry } from '../records/entry.js'

const numberOf = (key: string) => (/^-?\d+(\.\d+)?$/.test(key) ? Number(key) : Infinity)

/** Numbers by their value, and then other ids as text. */
const isBefore = ({ key: a }: Entry, { key: b }: Entry) => {
  const difference = numberOf(a) - numberOf(b)
  return difference ? difference < 0 : a < b
}

/** The wanted records with the lowest ids, in order. One pass, since a store may be too large to sort each time. */
export function firstById(entries: Entry[], count: number, isWanted: (entry: Entry) => boolean): Entry[] {
  const first: Entry[] = []
  for (const entry of entries) {
    if ((first.length === count && !isBefore(entry, first[count - 1])) || !isWanted(entry)) continue
    const at = first.findIndex((other) => isBefore(entry, other))
    first.splice(at < 0 ? first.length : at, 0, entry)
    if (first.length > count) first.pop()
  }
  return first
}
