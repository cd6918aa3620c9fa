import { defineComponent, h, resolveComponent, type PropType } from 'vue'
import { DemoServerProvider } from './demo-server.js'
import type { Tables } from './server/app.js'

/**
 * A Histoire story with a server of its own. Attributes (`id`, `title`, `source`) go to `<Story>`, and
 * the `about` slot shows in the side panel.
 *
 * Histoire deep-copies the state of a `<Story>`'s parent between its frames, which no client or store
 * survives. This parent has no state.
 */
export const DemoStory = defineComponent({
  props: {
    /** Makes the rows that the server starts with, where the sample rows do not fit. */
    tables: { type: Function as PropType<() => Tables>, default: undefined },
  },
  render() {
    return h(
      resolveComponent('Story'),
      { autoPropsDisabled: true, responsiveDisabled: true },
      {
        default: () => [h(DemoServerProvider, { tables: this.tables }, this.$slots.default)],
        controls: () => [h('div', { class: 'demo-about' }, this.$slots.about?.())],
      },
    )
  },
})
