import { createPiniaClient } from 'feathers-pinia-kit'
import { createApp } from 'vue'
import DoneBoxes from './DoneBoxes.vue'
import { feathersClient, pinia, settings } from './feathers.js'
// These three are written from the docs when the app is built.
import ReadmeExample from './ReadmeExample.vue'
import ReadmeExampleForMongo from './ReadmeExampleForMongo.vue'
import { createClientWithBooleans } from './with-booleans.js'

const screens = { ReadmeExample, ReadmeExampleForMongo, DoneBoxes }
const { screen, booleans, email, password } = settings

const api = booleans
  ? createClientWithBooleans(feathersClient, pinia)
  : createPiniaClient(feathersClient, { pinia })
await api.authenticate({ strategy: 'local', email, password })
createApp(screens[screen]).use(pinia).use(api).mount('#app')
