import { createTestApi } from 'feathers-pinia-kit/testing'

const rows = [{ title: 'Plan' }, { title: 'Write' }]
const { api, server, settle } = createTestApi({ tasks: rows }, { safeWrites: true })
const list = api.service('tasks').useFind({ query: { $limit: 2 } }, { paginateOn: 'server' })
await settle()
await api.service('tasks').create({ title: 'Ship' })
await server.service('tasks').remove(1)
await settle()

const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout')
console.log(JSON.stringify({ titles: list.data.map(({ title }) => title), timers }))
