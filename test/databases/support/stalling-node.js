// A second node of the generated app. It never answers a write of the title "stall", which it has stored.
import { once } from 'node:events'
import { pathToFileURL } from 'node:url'

const { app } = await import(pathToFileURL('src/app.js').href)
const stall = ({ data }) => (data.title === 'stall' ? new Promise(() => {}) : undefined)
app.service('tasks').hooks({ after: { create: [stall], patch: [stall] } })
const http = await app.listen(Number(process.env.PORT), process.env.HOSTNAME)
if (!http.listening) await once(http, 'listening')
console.log('listening')
