/** Finds the sections that have every word of a query. A word matches the start of one, also within `camelCase`. */

export interface Section {
  href: string
  /** The title of its page or story. */
  page: string
  /** Empty for the top of a page. */
  heading: string
  text: string
  isStory?: boolean
}

export interface SearchResult {
  href: string
  title: string
  isStory?: boolean
  /** Plain and matching text by turns. */
  snippet: string[]
}

const MAX_RESULTS = 20
const SNIPPET = { before: 50, length: 170 }
const POINTS = { wholeTitle: 20, heading: 5, topOfPage: 6, page: 1, phrase: 3 }

const anyOf = (words: string[]) =>
  new RegExp(words.map((word) => word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'), 'gi')

/** Leaves out the "date" of "update". */
const matchesIn = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].filter(
    ({ index }) => !index || !/^[a-zA-Z][a-z]/.test(text.slice(index - 1, index + 1)),
  )

/** Zero if a word is missing. */
function scoreOf({ page, heading, text }: Section, words: RegExp[], phrase: RegExp): number {
  let score = 0
  for (const word of words) {
    const points =
      Math.log2(1 + matchesIn(text, word).length) +
      (matchesIn(heading, word).length && POINTS.heading) +
      (matchesIn(page, word).length && (heading ? POINTS.page : POINTS.topOfPage))
    if (!points) return 0
    score += points
  }
  if (words.length > 1 && matchesIn(text, phrase).length) score += POINTS.phrase
  // Many pages have a section named "Options", and one is named so itself.
  if (!(heading || page).replace(phrase, '')) score += heading ? POINTS.heading : POINTS.wholeTitle
  return score
}

function snippetOf(text: string, anyWord: RegExp, phrase: RegExp): string[] {
  const first = (matchesIn(text, phrase)[0] ?? matchesIn(text, anyWord)[0])?.index ?? 0
  const start = first > SNIPPET.before ? text.lastIndexOf(' ', first - SNIPPET.before) + 1 : 0
  const end = text.indexOf(' ', start + SNIPPET.length)
  const shown = (start ? '… ' : '') + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`)
  const parts: string[] = []
  let at = 0
  for (const { 0: match, index } of matchesIn(shown, anyWord)) {
    parts.push(shown.slice(at, index), match)
    at = index + match.length
  }
  return [...parts, shown.slice(at)]
}

/** The best first. */
export function search(sections: Section[], query: string): SearchResult[] {
  const words = query.split(/\s+/).filter(Boolean)
  if (!words.length) return []
  const patterns = words.map((word) => anyOf([word]))
  const phrase = anyOf([words.join(' ')])
  return sections
    .map((section) => ({ section, score: scoreOf(section, patterns, phrase) }))
    .filter(({ score }) => score)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_RESULTS)
    .map(({ section: { href, page, heading, text, isStory } }) => ({
      href,
      title: heading ? `${page} › ${heading}` : page,
      isStory,
      snippet: snippetOf(text, anyOf(words), phrase),
    }))
}
