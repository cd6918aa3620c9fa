<!-- One user's browser: a Vue app with its own Pinia, `api` and link to the story's server. -->
<script setup lang="ts">
import { createApp, onBeforeUnmount, onMounted, useId, useTemplateRef } from 'vue'
import { createDemoApi, type DemoApi, type DemoApiOptions } from './demo-api.js'
import { demoServerPlugin, useDemoServer } from './demo-server.js'
import LinkControls from './link-controls.vue'
import { createLink, type Link } from './link.js'
import WireLogPanel from './wire-log-panel.vue'

const props = defineProps<{
  /** The heading, and the name of the region. */
  name: string
  /** For `createPiniaClient`. */
  options?: DemoApiOptions
  /** The link's first latency, in milliseconds. */
  latency?: number
  /** Leaves out the switches and the log of calls. */
  bare?: boolean
  /** Leaves out only the log of calls. */
  unlogged?: boolean
}>()
const slots = defineSlots<{ default(props: { api: DemoApi; link: Link }): unknown }>()

const server = useDemoServer()
const logged = !props.bare && !props.unlogged
const link = createLink(server, { latency: props.latency, logged })
const { pinia, api } = createDemoApi(link, props.options)

// A service path resolves through the app's `api`, so two users need two apps.
const app = createApp(() => slots.default({ api, link }))
app.config.idPrefix = useId()
app.use(pinia).use(api).use(demoServerPlugin(server))

const screen = useTemplateRef('screen-element')
onMounted(() => app.mount(screen.value!))
onBeforeUnmount(() => {
  app.unmount()
  api.dispose()
  link.close()
})
</script>

<template>
  <section class="demo-user" :aria-label="name">
    <header class="row">
      <h2 class="grow">{{ name }}</h2>
      <LinkControls
        v-if="!bare"
        v-model:latency="link.settings.latency"
        v-model:failing="link.settings.failing"
        v-model:offline="link.settings.offline"
      />
    </header>
    <div ref="screen-element" class="screen" />
    <WireLogPanel v-if="logged" :log="link.log" />
  </section>
</template>
