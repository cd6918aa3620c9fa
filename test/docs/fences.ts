import { readdirSync, readFileSync, existsSync } from 'node:fs'

/** A code block of a Markdown page. */
export interface Fence {
  language: string
  code: string
  /** The line of the page that holds the opening backticks. */
  line: number
  /** The path that is given just before it, or in a comment on its first line. */
  fileName?: string
}

/** The paths of all the Markdown pages. */
export function allPages() {
  const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((file) => `docs/${file}`)
  return ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...docs].filter(
    (page) => page.endsWith('.md') && existsSync(page),
  )
}

const NAME_IN_COMMENT = /^\s*(?:\/\/|<!--) ([\w/.-]+\.(?:ts|js|vue))\b/
const NAME_BEFORE = /`([\w/.-]+\.\w+)`:\s*$/

export function fencesOf(markdown: string): Fence[] {
  return [...markdown.matchAll(/^( *)```(\w*).*\n([^]*?)^\1```$/gm)].map((match) => {
    const [, indent, language, body] = match
    const before = markdown.slice(0, match.index)
    return {
      language,
      code: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
      line: before.split('\n').length,
      fileName: (NAME_IN_COMMENT.exec(body) ?? NAME_BEFORE.exec(before))?.[1],
    }
  })
}

export const readFences = (page: string) => fencesOf(readFileSync(page, 'utf8'))

/** The pages to check: all of them, or those in the variable `PAGES`. */
export const chosenPages = () => process.env.PAGES?.split(/\s+/) ?? allPages()
