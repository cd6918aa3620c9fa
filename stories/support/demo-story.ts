import { defineComponent, h, resolveComponent, type PropType, type PublicProps, type VNode } from 'vue'
import { DemoServerProvider } from './demo-server.js'
import type { Tables } from './server/app.js'

interface DemoStoryProps<State> {
  id: string
  title: string
  /** The page that explains it: the name of a Markdown file, without folder or extension, and any `#heading`. */
  manual: string
  /** The text of the example, to copy. */
  source: string
  /** Makes the rows that the server starts with, where the sample rows do not fit. */
  tables?: () => Tables
  /** Makes the first values of the controls. */
  initState?: () => State
}

interface DemoStorySlots<State> {
  default(props: { state: State }): VNode[]
  /** A few words above the example. */
  about(): VNode[]
  /** Histoire's controls, below those words. */
  controls?(props: { state: State }): VNode[]
}

/**
 * A Histoire story with a server of its own.
 *
 * Histoire deep-copies the state of a `<Story>`'s parent between its frames, which no client or store
 * survives. This parent has no state.
 */
export const DemoStory = defineComponent({
  props: {
    manual: { type: String, required: true },
    tables: { type: Function as PropType<() => Tables>, default: undefined },
  },
  render() {
    const { default: example, about, controls } = this.$slots
    const link = () => h('a', { href: `#/story/docs-${this.manual}` }, 'Read more in the manual')
    return h(
      resolveComponent('Story'),
      { autoPropsDisabled: true, responsiveDisabled: true, icon: 'carbon:play-outline' },
      {
        default: (props: object) => [h(DemoServerProvider, { tables: this.tables }, () => example?.(props))],
        controls: (props: object) => [
          h('div', { class: 'demo-about' }, [about?.(), h('p', link())]),
          controls?.(props),
        ],
      },
    )
  },
}) as unknown as new <State extends object>(
  props: DemoStoryProps<State>,
) => { $props: DemoStoryProps<State> & PublicProps; $slots: DemoStorySlots<State> }
