// Takes a guide's code from its Markdown, so that the tests run what a reader pastes.
import { mkdirSync, mkdtempSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { applyDiff } from '../../docs/apply-diff.js'
import { CLIENT_FILE, projectsOf, writeFiles } from '../../docs/examples.js'
import { fencesOf } from '../../docs/fences.js'

const DOCUMENTED_URL = 'http://localhost:3030'

function sectionsUpTo(page: string, heading: string) {
  const sections = readFileSync(page, 'utf8').split(/^(?=##? )/m)
  const index = sections.findIndex((section) => section.match(/^#+ (.*)/)?.[1] === heading)
  if (index < 0) throw new Error(`${page} has no heading "${heading}".`)
  return sections.slice(0, index + 1)
}

/** The first code block under a heading that has this language or file name. */
export function codeOf(page: string, heading: string, kind: string) {
  const fences = fencesOf(sectionsUpTo(page, heading).at(-1)!)
  const fence = fences.find(({ language, fileName }) => kind === language || kind === fileName)
  if (!fence) throw new Error(`${page} has no ${kind} under "${heading}".`)
  return fence.code
}

/** A file after the diff under a heading. */
export const withDiff = (file: string, page: string, heading: string, fileName?: string) =>
  applyDiff(codeOf(page, heading, fileName ?? 'diff'), file, `${page}, ${heading}`)

/** Vite compiles only the files that lie under its root, and Git ignores `.generated`. */
export function newFolder(root = '.') {
  mkdirSync(join(root, '.generated'), { recursive: true })
  return mkdtempSync(join(root, '.generated/guide-'))
}

/** Saves the app of a reader who has got to the end of that heading's section, and whose server is at `url`. */
export function saveApp(folder: string, page: string, heading: string, url: string) {
  const project = projectsOf(page, fencesOf(sectionsUpTo(page, heading).join(''))).at(-1)!
  if (!project.files.get(CLIENT_FILE)!.code.includes(DOCUMENTED_URL))
    throw new Error(`${CLIENT_FILE} no longer connects to ${DOCUMENTED_URL}.`)
  for (const example of project.files.values()) example.code = example.code.replaceAll(DOCUMENTED_URL, url)
  writeFiles(folder, project)
}
