// This comes first, as the first style sheet sets the order of Vuetify's CSS layers.
import { vuetify } from './vuetify'
import { createApp } from 'vue'
import { api, pinia } from './api'
import AppShell from './app-shell.vue'
import { guardRoutes, router } from './router'

const app = createApp(AppShell).use(pinia).use(api).use(vuetify)
guardRoutes()
app.use(router).mount('#app')
