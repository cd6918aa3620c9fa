import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import * as library from 'feathers-pinia-kit'
import { applyDiff } from './apply-diff.js'
import { readFences, type Fence } from './fences.js'

export const CLIENT_FILE = 'src/api.ts'

/** A fence as the file that a reader would paste it into. */
export interface Example {
  page: string
  /** The line of the page that holds the opening backticks. */
  line: number
  file: string
  code: string
  /** A diff's lines are not those of its file. */
  isDiff: boolean
}

/** Files that a reader has side by side. */
export interface Project {
  files: Map<string, Example>
  /** Those of the files that no earlier project has. */
  examples: Example[]
}

const functions = Object.keys(library).join('|')
const USE_OF_LIBRARY = new RegExp(
  `from ['"]feathers-pinia-kit|\\b(${functions}|safeWrites|createOutbox|api\\.service)\\(|<(${functions})\\b`,
)

const usesLibrary = ({ code }: Fence) => USE_OF_LIBRARY.test(code)

/** The files that Feathers' generator writes are not on the page, so a diff of one has nothing to apply to. */
const isAppFile = (name = '') => /\.(ts|vue)$/.test(name) && !name.startsWith('src/services/')

function isExample(fence: Fence) {
  if (fence.language === 'js') return usesLibrary(fence)
  if (fence.language === 'diff') return isAppFile(fence.fileName) || usesLibrary(fence)
  return fence.language === 'ts' || fence.language === 'vue'
}

/** Whether it shows the library's API in a language that is not compiled. */
export const escapesCheck = (fence: Fence) => usesLibrary(fence) && !isExample(fence)

function sharedClient(): Example {
  const page = 'docs/client.md'
  const { line, code } = readFences(page).find(({ fileName }) => fileName === CLIENT_FILE)!
  return { page, line, code, file: CLIENT_FILE, isDiff: false }
}

/** A page is one project, and a new one starts wherever it shows a file for the second time. */
export function projectsOf(page: string, fences: Fence[]): Project[] {
  const client = sharedClient()
  const projects: Project[] = [{ files: new Map([[CLIENT_FILE, client]]), examples: [] }]
  const lastShownWhole = new Map([[CLIENT_FILE, client.code]])

  for (const { language, line, code, fileName } of fences.filter(isExample)) {
    const isDiff = language === 'diff'
    const file = fileName ?? `src/line-${line}.${isDiff ? 'ts' : language}`
    if (!isDiff) lastShownWhole.set(file, code)
    const example = { page, line, file, isDiff, code }
    if (isDiff) example.code = applyDiff(code, fileName && lastShownWhole.get(file), `${page}:${line}`)

    const { files, examples } = projects.at(-1)!
    if (examples.some((earlier) => earlier.file === file))
      projects.push({ files: new Map(files), examples: [] })
    projects.at(-1)!.files.set(file, example)
    projects.at(-1)!.examples.push(example)
  }
  return projects.filter(({ examples }) => examples.length > 0)
}

export function writeFiles(folder: string, { files }: Project) {
  for (const { file, code } of files.values()) {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), code)
  }
}
