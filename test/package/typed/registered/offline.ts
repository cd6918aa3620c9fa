import { feathers } from '@feathersjs/feathers'
import { createPiniaClient } from 'feathers-pinia-kit'
import { createOutbox, type Outbox, type OutboxOptions } from 'feathers-pinia-kit/offline'
import { createPinia } from 'pinia'

const options: OutboxOptions = { storage: localStorage, secretFields: ['pin'] }
const outbox: Outbox = createOutbox(options)

createPiniaClient(feathers(), { pinia: createPinia(), alias: 'offline', outbox })

// @ts-expect-error The options are not the outbox.
createPiniaClient(feathers(), { pinia: createPinia(), alias: 'wrong', outbox: options })
