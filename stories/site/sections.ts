/** Cuts the site into the pieces of plain text that its search looks through. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { markdownFiles, pageId, titleOf } from './doc-pages.js'
import { createHeadingIds } from './heading-ids.js'
import type { Section } from './search.js'

const oneLine = (text: string) => text.replace(/\s+/g, ' ').trim()

const withoutMarkdown = (text: string) =>
  text
    .replace(/<!--[^]*?-->|^[-|: ]+$|^ *[-*>] |^\| |\*\*|`/gm, '')
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/ \|( |$)/gm, ' · ')

function sectionsOfPage(file: string): Section[] {
  const idOf = createHeadingIds()
  const parts = [{ heading: '', anchor: '', prose: '', code: '' }]
  let isInCode = false
  for (const line of readFileSync(file, 'utf8').split(/\r?\n/)) {
    const [, level, heading] = /^(#+) (.+)/.exec(line) ?? []
    if (/^\s*```/.test(line)) isInCode = !isInCode
    else if (isInCode || !heading) parts.at(-1)![isInCode ? 'code' : 'prose'] += `${line}\n`
    else {
      const anchor = `#${idOf(heading)}`
      if (level !== '#') parts.push({ heading: withoutMarkdown(heading), anchor, prose: '', code: '' })
    }
  }
  const page = titleOf(file)
  const path = `#/story/${pageId(file)}`
  return parts.map(({ heading, anchor, prose, code }) => ({
    href: path + anchor,
    page,
    heading,
    // A snippet shows the first match, and a sentence says more than a line of code.
    text: oneLine(`${withoutMarkdown(prose)} ${code}`),
  }))
}

function sectionOfStory(file: string): Section {
  const story = readFileSync(file, 'utf8')
  const title = /<DemoStory[^>]*\stitle="([^"]+)"/.exec(story)?.[1]
  if (!title) throw new Error(`${file} needs a <DemoStory> with a title.`)
  const about = /<template #about>([^]*?)<\/template>/.exec(story)?.[1] ?? ''
  const text = oneLine(
    about
      .replace(/<[^>]*>/g, '')
      .replaceAll('&lt;', '<')
      .replaceAll('&gt;', '>'),
  )
  return { href: `#/story/${pageId(file)}`, page: title, heading: '', text, isStory: true }
}

export function readSections(): Section[] {
  const stories = readdirSync('stories', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.story.vue'))
    .map((file) => join('stories', file))
  return [...markdownFiles().flatMap(sectionsOfPage), ...stories.map(sectionOfStory)]
}
