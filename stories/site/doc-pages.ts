import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join, posix, relative, resolve, sep } from 'node:path'

const folder = '.histoire/pages'

export function markdownFiles() {
  const docs = existsSync('docs') ? readdirSync('docs', { recursive: true, encoding: 'utf8' }) : []
  const pages = docs.filter((file) => file.endsWith('.md')).map((file) => join('docs', file))
  const examples = readdirSync('examples').map((name) => join('examples', name, 'README.md'))
  return ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...pages, ...examples].filter((file) =>
    existsSync(file),
  )
}

function nameOf(file: string) {
  const [top, example] = file.split(sep)
  return top === 'examples' ? `${example}-example` : basename(file, '.md').toLowerCase()
}

/** The id of the site's page for a Markdown file, a folder with a README or a story, if it has one. */
export function pageId(file: string) {
  if (file.endsWith('.story.vue')) return basename(file, '.story.vue')
  const path = relative('.', resolve(file))
  const page = markdownFiles().find((it) => it === path || it === join(path, 'README.md'))
  return page && `docs-${nameOf(page)}`
}

export const headingOf = (file: string) =>
  (/^# (.+)$/m.exec(readFileSync(file, 'utf8'))?.[1] ?? nameOf(file)).replaceAll('`', '')

/** For the pages whose heading is only a name, which in the tree would not say what they are. */
const titles: Record<string, string> = {
  readme: 'Overview (README)',
  'admin-example': 'Admin example (Stockroom)',
}

export const titleOf = (file: string) => titles[nameOf(file)] ?? headingOf(file)

function storyFor(file: string) {
  const title = titleOf(file).replaceAll('&', '&amp;').replaceAll('"', '&quot;')
  return [
    `<template><Story id="${pageId(file)}" title="${title}" icon="carbon:document" docs-only /></template>`,
    `<docs lang="md" src="${posix.relative(folder, file.replaceAll('\\', '/'))}" />`,
  ].join('\n')
}

/**
 * Gives each Markdown page a story that only points at it, so the text is written once and stays plain
 * Markdown. Returns the pattern that finds those stories.
 */
export function writeDocPages() {
  const stories = new Map<string, string>()
  for (const file of markdownFiles()) {
    const name = `${nameOf(file)}.story.vue`
    if (stories.has(name)) throw new Error(`Two pages are named ${basename(file)}. Rename ${file}.`)
    stories.set(name, storyFor(file))
  }

  mkdirSync(folder, { recursive: true })
  for (const name of readdirSync(folder)) if (!stories.has(name)) rmSync(join(folder, name))
  for (const [name, story] of stories) {
    const path = join(folder, name)
    // Writing the same text again would make a running `npm start` reload.
    if (!existsSync(path) || readFileSync(path, 'utf8') !== story) writeFileSync(path, story)
  }
  return `${folder}/*.story.vue`
}
