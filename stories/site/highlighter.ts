import { createHighlighterCore } from 'shiki/core'
import { createJavaScriptRegexEngine } from 'shiki/engine/javascript'
import html from 'shiki/langs/html.mjs'
import dark from 'shiki/themes/github-dark.mjs'

let highlighter: ReturnType<typeof createHighlighterCore> | undefined

/** For a story's source. Histoire would otherwise bring all of shiki's grammars into the site. */
export const createHighlighter = () =>
  (highlighter ??= createHighlighterCore({
    langs: [html],
    themes: [dark],
    engine: createJavaScriptRegexEngine(),
  }))
