import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { search } from '../../stories/site/search.js'
import { readSections } from '../../stories/site/sections.js'

const sections = readSections()

describe("the site's search", () => {
  it.each([
    ['failNext', /docs-testing#/],
    ['date input', /docs-use-form#dates$/],
    ['undoable', /docs-use-sync-status#undo$/],
    ['keepPage', /docs-(tables|use-find)#/],
    ['usefind', /docs-use-find$/],
    ['sync status', /docs-use-sync-status$/],
    ['$like', /docs-search/],
    ['a task list', /\/task-list$/],
  ])('puts the right section first for %s', (query, href) => {
    expect(search(sections, query)[0].href).toMatch(href)
  })

  it.each(['form', 'undo', 'options', 'added'])('gives no row twice for %s', (query) => {
    const titles = search(sections, query).map(({ title }) => title)
    expect(titles.length).toBeGreaterThan(1)
    expect(titles).toEqual([...new Set(titles)])
  })

  it('marks the words in a short snippet, and not the middle of other words', () => {
    const text = `${'Update it. '.repeat(50)}A Date is kept. ${'And so on. '.repeat(50)}`
    const [{ snippet }] = search([{ href: '', page: 'Page', heading: '', text }], 'date')
    expect(snippet).toEqual([
      expect.stringMatching(/^… .* A $/),
      'Date',
      expect.stringMatching(/^ is kept.* …$/),
    ])
    expect(snippet.join('').length).toBeLessThan(200)
  })

  it.each(['', '  ', 'undoable no-such-word', '([*\\'])('finds nothing for "%s"', (query) => {
    expect(search(sections, query)).toEqual([])
  })
})

describe("a story's link to the manual", () => {
  it('names a page or a section that exists', () => {
    const links = readdirSync('stories', { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.story.vue'))
      .map((file) => `#/story/docs-${/manual="(.+?)"/.exec(readFileSync(`stories/${file}`, 'utf8'))![1]}`)
    expect(links).toContain('#/story/docs-use-sync-status#undo')
    expect(links.filter((link) => !sections.some(({ href }) => href === link))).toEqual([])
  })
})
