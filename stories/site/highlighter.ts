import { createHighlighterCore } from 'shiki/core'
import { createJavaScriptRegexEngine } from 'shiki/engine/javascript'
import html from 'shiki/langs/html.mjs'
import dark from 'shiki/themes/github-dark.mjs'
import light from 'shiki/themes/github-light.mjs'

let highlighter: ReturnType<typeof createHighlighterCore> | undefined

/** For Histoire's source panel, which would otherwise bring all of shiki's grammars into the site. */
export const createHighlighter = () =>
  (highlighter ??= createHighlighterCore({
    langs: [html],
    themes: [light, dark],
    engine: createJavaScriptRegexEngine(),
  }))
