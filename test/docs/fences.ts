import { readdirSync, readFileSync, existsSync } from 'node:fs'

/** A code block of a Markdown page. */
export interface Fence {
  language: string
  code: string
  /** The line of the page that holds the opening backticks. */
  line: number
  /** The path that a comment on its first line gives, such as `// src/api.ts`. */
  fileName?: string
}

/** The paths of all the Markdown pages. */
export function allPages() {
  const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((file) => `docs/${file}`)
  return ['README.md', 'CONTRIBUTING.md', ...docs].filter((page) => page.endsWith('.md') && existsSync(page))
}

export function fencesOf(markdown: string): Fence[] {
  return [...markdown.matchAll(/^( *)```(\w*).*\n([^]*?)^\1```$/gm)].map((match) => {
    const [, indent, language, body] = match
    return {
      language,
      code: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
      line: markdown.slice(0, match.index).split('\n').length,
      fileName: /^\s*(?:\/\/|<!--) ([\w/.-]+\.(?:ts|vue))\b/.exec(body)?.[1],
    }
  })
}

export const readFences = (page: string) => fencesOf(readFileSync(page, 'utf8'))
