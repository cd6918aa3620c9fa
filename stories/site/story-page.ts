/**
 * A story as one column: its text and controls, the example, and its source. Histoire's side panel is too narrow for
 * source code, and a phone does not get it at all.
 */
import type * as Vue from 'vue'
import { codeBlock } from './code-block.js'
import { createHighlighter } from './highlighter.js'
import { restoreScrollAsItGrows } from './scroll-memory.js'

interface StoryStore {
  currentStory?: { id: string; title: string }
  currentVariant?: { source?: string; configReady?: boolean; previewReady?: boolean }
}

/** Histoire's own parts, which it does not export. It runs on a copy of Vue. */
interface HistoireParts {
  vue: typeof Vue
  useStoryStore(): StoryStore
  Controls: Vue.Component
  Preview: Vue.Component
}

export function createStoryPage({ vue, useStoryStore, Controls, Preview }: HistoireParts) {
  const { computed, defineComponent, h, shallowRef, watch } = vue

  return defineComponent(() => {
    const store = useStoryStore()
    const highlighter = shallowRef<Awaited<ReturnType<typeof createHighlighter>>>()
    void createHighlighter().then((ready) => (highlighter.value = ready))

    const source = computed(() => {
      const code = store.currentVariant?.source?.trimEnd()
      const html = code && highlighter.value?.codeToHtml(code, { lang: 'html', theme: 'github-dark' })
      return html && codeBlock(html, 'Source')
    })

    const page = shallowRef<HTMLElement>()
    watch(page, (element) => element && restoreScrollAsItGrows(element), { flush: 'post' })

    return () => {
      const { currentStory: story, currentVariant: variant } = store
      if (!story || !variant) return null
      return h('div', { key: story.id, ref: page, class: 'story-page', 'data-story': story.id }, [
        h('h1', story.title),
        variant.configReady && h(Controls, { story, variant }),
        h('div', { class: 'story-example' }, [
          h(Preview, { story, variant }),
          !variant.previewReady && h('p', { class: 'story-loading', role: 'status' }, 'Loading the example…'),
        ]),
        h('div', { 'data-test-id': 'story-source-code', innerHTML: source.value }),
      ])
    }
  })
}
