import type { App } from 'vue'
import { FeathersCount } from './feathers-count.js'
import { FeathersFind } from './feathers-find.js'
import { FeathersFormWrapper } from './feathers-form-wrapper.js'
import { FeathersGet } from './feathers-get.js'
import { FeathersInputWrapper } from './feathers-input-wrapper.js'
import { FeathersPagination } from './feathers-pagination.js'

export const components = {
  FeathersCount,
  FeathersFind,
  FeathersFormWrapper,
  FeathersGet,
  FeathersInputWrapper,
  FeathersPagination,
}

declare module 'vue' {
  /** Types the components in templates that do not import them. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface GlobalComponents extends Pick<typeof components, keyof typeof components> {}
}

/**
 * Registers every component globally. An app that imports them one by one bundles only those.
 *
 * @example
 * createApp(App).use(pinia).use(api).use(FeathersComponents)
 */
export const FeathersComponents = {
  /** Called by `app.use`. */
  install(app: App): void {
    for (const [name, component] of Object.entries(components)) app.component(name, component as never)
  },
}
