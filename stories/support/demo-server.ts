import { defineComponent, h, inject, provide, type App, type InjectionKey, type PropType } from 'vue'
import { createDemoServer, type DemoServer, type Tables } from './server/app.js'

const serverKey: InjectionKey<DemoServer> = Symbol('demo server')

/** Starts one server for all the users inside it, and sets them side by side. */
export const DemoServerProvider = defineComponent({
  props: { tables: { type: Function as PropType<() => Tables>, default: undefined } },
  setup(props, { slots }) {
    provide(serverKey, createDemoServer(props.tables?.()))
    return () => h('main', { class: 'demo' }, slots.default?.())
  },
})

/** The story's server. Write to its `app` to act as someone else. */
export function useDemoServer() {
  const server = inject(serverKey, undefined)
  if (!server) throw new Error('There is no demo server here. Put this inside a <DemoStory>.')
  return server
}

/** Hands the server on to a Vue app that is mounted inside a story. */
export const demoServerPlugin = (server: DemoServer) => (app: App) => void app.provide(serverKey, server)
