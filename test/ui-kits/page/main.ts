import PrimeVue from 'primevue/config'
import { createVuetify } from 'vuetify'
import 'vuetify/styles'
import { createMeetingApp } from '../../browser/inputs/page.js'
import PrimeVueForm from './prime-vue-form.vue'
import VuetifyForm from './vuetify-form.vue'

const app =
  new URLSearchParams(location.search).get('kit') === 'Vuetify'
    ? createMeetingApp(VuetifyForm).use(createVuetify())
    : createMeetingApp(PrimeVueForm).use(PrimeVue, { theme: 'none' })
app.mount('#app')
