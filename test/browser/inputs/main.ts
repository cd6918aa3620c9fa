import NativeForm from './native-form.vue'
import { createMeetingApp } from './page.js'

createMeetingApp(NativeForm).mount('#app')
