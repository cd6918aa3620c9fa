/** The panel's frame: the button that opens it, its tabs and its filter. */
import { computed, defineComponent, h, nextTick, onMounted, ref, shallowRef, useId } from 'vue'
import { wordsOf } from './filter.js'
import { useRecorder } from './recorder.js'
import { useClients } from './stores.js'
import { useStyles } from './styles.js'
import { EventsView } from './views/events.js'
import { ListsView } from './views/lists.js'
import { note } from './views/parts.js'
import { RecordsView } from './views/records.js'
import { WritesView } from './views/writes.js'

const TITLE = 'Feathers devtools'
const NO_STORE =
  'No service is open yet. If the app has no createPiniaClient and no Pinia store, pass its Feathers client as the api prop.'

const TABS = [
  { title: 'Lists', view: ListsView },
  { title: 'Records', view: RecordsView },
  { title: 'Writes', view: WritesView },
  { title: 'Events', view: EventsView },
]

function tabAfter(key: string, current: number): number | undefined {
  const last = TABS.length - 1
  const targets: Record<string, number> = {
    ArrowRight: (current + 1) % TABS.length,
    ArrowLeft: (current + last) % TABS.length,
    Home: 0,
    End: last,
  }
  return targets[key]
}

export const Panel = defineComponent({
  name: 'FeathersDevtools',
  props: { api: { type: Object, default: undefined }, open: Boolean, inline: Boolean },
  setup(props) {
    const recorder = useRecorder(useClients(() => props.api))
    const id = useId()
    const root = shallowRef<HTMLElement>()
    const isOpen = ref(props.open)
    const tab = ref(0)
    const filter = ref('')
    const words = computed(() => wordsOf(filter.value))
    // A server render has no panel, so the browser's first render must not have one either.
    const isMounted = ref(false)
    onMounted(() => (isMounted.value = true))
    useStyles()

    async function moveFocus() {
      await nextTick()
      root.value?.querySelector<HTMLElement>('.fpk-opener, [aria-selected="true"]')?.focus()
    }

    function setOpen(open: boolean) {
      isOpen.value = open
      void moveFocus()
    }

    function onTabKey(event: KeyboardEvent) {
      const next = tabAfter(event.key, tab.value)
      if (next === undefined) return
      event.preventDefault()
      tab.value = next
      void moveFocus()
    }

    function onPanelKey(event: KeyboardEvent) {
      if (event.key !== 'Escape') return
      event.stopPropagation()
      setOpen(false)
    }

    const button = (text: string, attributes: object) => h('button', { type: 'button', ...attributes }, text)

    const tabButton = ({ title }: { title: string }, index: number) =>
      button(title, {
        id: `${id}-tab-${index}`,
        role: 'tab',
        tabindex: index === tab.value ? 0 : -1,
        'aria-selected': index === tab.value,
        'aria-controls': `${id}-content`,
        onClick: () => (tab.value = index),
      })

    const toolbar = () =>
      h('div', { class: 'fpk-toolbar' }, [
        h('div', { role: 'tablist', 'aria-label': TITLE, onKeydown: onTabKey }, TABS.map(tabButton)),
        h('div', { class: 'fpk-tools' }, [
          h('input', {
            type: 'search',
            placeholder: 'Filter',
            'aria-label': 'Filter',
            value: filter.value,
            onInput: ({ target }: Event) => (filter.value = (target as HTMLInputElement).value),
          }),
          button('Clear logs', { onClick: recorder.clear }),
          button('Close', { onClick: () => setOpen(false) }),
        ]),
      ])

    function content() {
      const attributes = {
        key: tab.value,
        id: `${id}-content`,
        role: 'tabpanel',
        tabindex: 0,
        'aria-labelledby': `${id}-tab-${tab.value}`,
      }
      const hasStores = recorder.stores.value.length > 0
      return h(
        'div',
        attributes,
        hasStores ? h(TABS[tab.value].view, { recorder, words: words.value }) : note(NO_STORE),
      )
    }

    const panel = () =>
      h('section', { class: 'fpk-panel', 'aria-label': TITLE, onKeydown: onPanelKey }, [toolbar(), content()])
    const opener = () => button(TITLE, { class: 'fpk-opener', onClick: () => setOpen(true) })

    return () =>
      isMounted.value &&
      h(
        'div',
        { ref: root, class: ['fpk-devtools', { 'fpk-floating': !props.inline }] },
        isOpen.value ? panel() : opener(),
      )
  },
})
