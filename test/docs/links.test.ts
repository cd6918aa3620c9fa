import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { chosenPages } from './fences.js'

const withoutFences = (markdown: string) => markdown.replace(/^( *)```[^]*?^\1```$/gm, '')

/** As GitHub names them. */
function anchorsOf(markdown: string) {
  return [...withoutFences(markdown).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )
}

function brokenLinks(page: string, markdown = readFileSync(page, 'utf8')) {
  const links = [...withoutFences(markdown).matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link)
  return links.filter((link) => {
    if (/^\w+:/.test(link)) return false
    const [path, anchor] = link.split('#')
    const file = path ? join(dirname(page), path) : page
    if (!existsSync(file)) return true
    return anchor !== undefined && !anchorsOf(readFileSync(file, 'utf8')).includes(anchor)
  })
}

it('leads each link of the docs to a file and a heading that exist', () => {
  expect(chosenPages().flatMap((page) => brokenLinks(page).map((link) => `${page}: ${link}`))).toEqual([])
})

it('reports a missing file and a missing heading', () => {
  const markdown = '[a](client.md#set-up) [b](klient.md) [c](client.md#set-down) [d](#nowhere)'
  expect(brokenLinks('docs/client.md', markdown)).toEqual(['klient.md', 'client.md#set-down', '#nowhere'])
})
