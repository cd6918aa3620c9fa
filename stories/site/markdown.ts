import { readFileSync } from 'node:fs'
import { dirname, extname, resolve } from 'node:path'
import type { HistoireConfig } from 'histoire'
import { bundledLanguages } from 'shiki'
import { pageId } from './doc-pages.js'

type Markdown = Parameters<NonNullable<HistoireConfig['markdown']>>[0]

const languages = ['bash', 'diff', 'html', 'js', 'json', 'sh', 'ts', 'vue']

/** Histoire compiles every grammar that shiki lists, which takes half a minute. */
export function dropUnusedGrammars() {
  for (const name of Object.keys(bundledLanguages)) {
    if (!languages.includes(name)) Reflect.deleteProperty(bundledLanguages, name)
  }
}

const isRelative = (url: string) => !/^([a-z]+:|\/)/i.test(url)

function dataUrl(file: string) {
  const type = extname(file).slice(1).replace('svg', 'svg+xml').replace('jpg', 'jpeg')
  return `data:image/${type};base64,${readFileSync(file, 'base64')}`
}

/** Makes the links, pictures and code of plain Markdown files work in the site. */
export function adaptMarkdown(md: Markdown) {
  const { highlight } = md.options
  md.options.highlight = (code: string, language: string, attrs: string) =>
    highlight!(code, languages.includes(language) ? language : 'text', attrs)

  const { link_open: openLink, image } = md.renderer.rules

  md.renderer.rules.link_open = (tokens, index, options, env, renderer) => {
    const token = tokens[index]
    const href = token.attrGet('href') ?? ''
    if (!isRelative(href) || token.attrGet('class') === 'header-anchor') {
      return openLink!(tokens, index, options, env, renderer)
    }
    const [path, anchor] = href.split('#')
    const id = pageId(path ? resolve(dirname(env.file), path) : env.file)
    // The site has no page for a source file, so its name stays as text.
    if (!id) return '<a style="color: inherit">'
    token.attrSet('href', `#/story/${id}${anchor ? `#${anchor}` : ''}`)
    return renderer.renderToken(tokens, index, options)
  }

  md.renderer.rules.image = (tokens, index, options, env, renderer) => {
    const src = tokens[index].attrGet('src') ?? ''
    if (isRelative(src)) tokens[index].attrSet('src', dataUrl(resolve(dirname(env.file), src)))
    return image!(tokens, index, options, env, renderer)
  }
  return md
}
