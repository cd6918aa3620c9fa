/** The inside of the search dialog. Histoire's own knows no sections, and matches only the start of a page. */
import type * as Vue from 'vue'
import { search, type SearchResult, type Section } from './search.js'

/** Takes the copy of Vue that Histoire runs on. */
export function createSearchPane(vue: typeof Vue, sections: Section[]) {
  const { computed, defineComponent, h, onMounted, shallowRef, watch } = vue

  return defineComponent({
    props: { shown: Boolean },
    emits: ['close'],
    setup(props, { emit }) {
      const input = shallowRef<HTMLInputElement>()
      const list = shallowRef<HTMLElement>()
      const query = shallowRef('')
      const selected = shallowRef(0)
      const results = computed(() => search(sections, query.value))
      const selectedLink = () => list.value?.querySelectorAll('a')[selected.value]

      function focus() {
        input.value?.focus()
        input.value?.select()
      }
      onMounted(focus)
      // The dialog can only take the focus once it is displayed.
      watch(
        () => props.shown,
        (shown) => shown && requestAnimationFrame(focus),
      )

      function onInput() {
        query.value = input.value!.value
        selected.value = 0
        list.value?.scrollTo(0, 0)
      }

      function move(step: number) {
        const count = results.value.length || 1
        selected.value = (selected.value + step + count) % count
        selectedLink()?.scrollIntoView({ block: 'nearest' })
      }

      const keys: Record<string, () => void> = {
        ArrowDown: () => move(1),
        ArrowUp: () => move(-1),
        Enter: () => selectedLink()?.click(),
        Escape: () => emit('close'),
      }

      function onKeydown(event: KeyboardEvent) {
        if (!keys[event.key] || event.isComposing) return
        event.preventDefault()
        keys[event.key]()
      }

      const row = ({ href, title, isStory, snippet }: SearchResult, index: number) =>
        h(
          'a',
          {
            href,
            id: `search-result-${index}`,
            role: 'option',
            tabindex: -1,
            'aria-selected': index === selected.value,
            onClick: () => emit('close'),
          },
          [
            h('b', title),
            isStory && h('small', ' Story'),
            h(
              'p',
              snippet.map((text, at) => (at % 2 ? h('mark', text) : text)),
            ),
          ],
        )

      return () => {
        const hasResults = results.value.length > 0
        return h('div', { class: 'search-pane' }, [
          h('input', {
            ref: input,
            role: 'combobox',
            placeholder: 'Search the manual and the stories',
            'aria-label': 'Search',
            'aria-controls': 'search-results',
            'aria-expanded': hasResults,
            'aria-activedescendant': hasResults ? `search-result-${selected.value}` : undefined,
            onInput,
            onKeydown,
          }),
          h(
            'div',
            {
              ref: list,
              id: 'search-results',
              role: 'listbox',
              'aria-label': 'Results',
              hidden: !hasResults,
            },
            results.value.map(row),
          ),
          query.value.trim() &&
            !hasResults &&
            h('p', { role: 'status' }, 'No section has all of these words.'),
        ])
      }
    },
  })
}
