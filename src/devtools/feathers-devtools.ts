import type { FunctionalComponent, PublicProps } from 'vue'
import { Panel } from './panel.js'

/** The props of `<FeathersDevtools>`. */
export interface FeathersDevtoolsProps {
  /** What `createPiniaClient` gave, or a Feathers client. By default, every client of the app. */
  api?: object
  /** Whether the panel starts open. */
  open?: boolean
  /** Puts the panel where its tag is, instead of in a corner of the window. */
  inline?: boolean
}

const Nothing: FunctionalComponent = () => null

/**
 * A panel that shows the open lists with the reason for each request, the records, the writes and the events.
 * In production it renders nothing, and its code leaves the bundle.
 *
 * @example
 * <RouterView />
 * <FeathersDevtools />
 */
export const FeathersDevtools = (process.env.NODE_ENV !== 'production' ? Panel : Nothing) as new (
  props: FeathersDevtoolsProps,
) => { $props: FeathersDevtoolsProps & PublicProps }
