import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { normalizePath, type Plugin } from 'vite'
import { homePage } from './contents.js'
import { readSections } from './sections.js'

const require = createRequire(import.meta.url)

/** Carbon icons in place of the few that Histoire takes from other sets. */
const standIns = {
  'fluent:text-paragraph-direction-left-16-regular': 'text-align-right',
  'fluent:text-paragraph-direction-right-16-regular': 'text-align-left',
  'mdi:drag-horizontal-variant': 'drag-vertical',
  'mdi:drag-vertical-variant': 'drag-horizontal',
  'ri:add-line': 'add',
  'ri:subtract-line': 'subtract',
}

function registerIcons() {
  const carbon = readFileSync(require.resolve('@iconify-json/carbon/icons.json'), 'utf8')
  return `
    addCollection(JSON.parse(${JSON.stringify(carbon)}))
    for (const [name, standIn] of ${JSON.stringify(Object.entries(standIns))}) {
      addIcon(name, getIcon('carbon:' + standIn))
    }`
}

function replace(code: string, pattern: string | RegExp, replacement: string) {
  const patched = code.replace(pattern, replacement)
  if (patched === code) throw new Error(`Histoire no longer has ${pattern}. Update patch-histoire.ts.`)
  return patched
}

const quotedPath = (file: string) => JSON.stringify(normalizePath(require.resolve(file)))

/** Takes the branch for phones at every width, and puts our page in it. */
function useStoryPage(code: string) {
  const ours = `
    import * as vue from '@histoire/vendors/vue'
    import Controls from '../panel/StoryControls.vue2.js'
    import Preview from './StoryVariantSinglePreviewRemote.vue2.js'
    import { createStoryPage } from ${quotedPath('./story-page.ts')}
    const StoryViewer = createStoryPage({ vue, useStoryStore, Controls, Preview })`
  return replace(replace(code, /import StoryViewer .*/, ours), 'unref(isMobile)', 'true')
}

/** An id that starts with a digit is no valid selector. */
const findAnyHeading = (code: string) =>
  replace(
    code,
    'querySelector(decodeURIComponent(hash))',
    'getElementById(decodeURIComponent(hash.slice(1)))',
  )

/** A page that loads slowly would replace the one that the reader has moved on to. */
const dropLatePages = (code: string) =>
  replace(
    replace(code, 'watchEffect(async () => {', '$& const { id } = story.value;'),
    'renderedDoc.value = comp.doc',
    'if (story.value.id === id) $&',
  )

const scrollMemory = `import { rememberScroll, restoreScroll } from ${quotedPath('./scroll-memory.ts')}\n`

/** Once a page of the docs shows, an earlier scroll position comes before the heading that the address names. */
const returnToPosition = (code: string) =>
  scrollMemory + replace(code, 'const hash = getHash();', 'if (restoreScroll()) return; $&')

/** Every page has text, so one that shows none is on its way. */
const sayLoading = (code: string) => replace(code, 'No documentation available', 'Loading…')

/** Within the open page, Back returns to its position, and a link to a heading scrolls to it. */
function followScroll(code: string) {
  const scrollBehavior = `scrollBehavior(to, from) {
    if (to.path === from.path && !restoreScroll()) document.getElementById(to.hash.slice(1))?.scrollIntoView()
  }`
  return `${scrollMemory}${replace(code, 'routes: [', `${scrollBehavior}, $&`)}\nrouter.afterEach(rememberScroll)`
}

const searchPane = () => `
  import * as vue from '@histoire/vendors/vue'
  import { createSearchPane } from ${quotedPath('./search-pane.ts')}
  export default createSearchPane(vue, ${JSON.stringify(readSections())})`

/** Each story has one variant, named "default". */
const dropVariantFromTitle = (code: string) => replace(code, /title \+= .*currentVariant.*/, '')

const patches: Record<string, (code: string) => string> = {
  // Fonts and icons would come from the internet, and the buttons would be blank without it.
  '@histoire/app/dist/style.css': (code) => replace(code, /@import url\('https:.*/, ''),
  '@histoire/vendors/dist/client/b-iconify.js': (code) => code + registerIcons(),
  '@histoire/app/dist/bundled/components/panel/StorySourceCode.vue2.js': (code) =>
    replace(code, '"shiki"', quotedPath('./highlighter.ts')),
  // Titles need more room than they get.
  '@histoire/app/dist/bundled/App.vue2.js': (code) =>
    replace(dropVariantFromTitle(code), '"default-split": 15', '"default-split": 20'),
  '@histoire/app/dist/bundled/components/search/SearchPane.vue.js': searchPane,
  '@histoire/app/dist/bundled/components/story/StoryView.vue2.js': useStoryPage,
  '@histoire/app/dist/bundled/components/panel/StoryDocs.vue2.js': (code) =>
    sayLoading(returnToPosition(dropLatePages(findAnyHeading(code)))),
  // The site opens with a story.
  '@histoire/app/dist/bundled/router.js': (code) =>
    followScroll(replace(code, /component: .*HomeView.*/, `redirect: '/story/${homePage}'`)),
}

/** Histoire asks Vite to prepare these, but the patched app loads none of them. */
const unused = /(^|\/)(flexsearch|shiki|vscode-\w+)$/

/** Changes what Histoire has no setting for. */
export function patchHistoire(): Plugin {
  return {
    name: 'patch-histoire',
    enforce: 'pre',
    config: {
      order: 'post',
      handler({ optimizeDeps }) {
        if (!optimizeDeps?.include) return
        optimizeDeps.include = optimizeDeps.include.filter((name) => !unused.test(name))
      },
    },
    transform(code, id) {
      const patch = patches[id.replace(/\?.*/, '').split('/node_modules/').at(-1)!]
      return patch && { code: patch(code), map: null }
    },
  }
}
