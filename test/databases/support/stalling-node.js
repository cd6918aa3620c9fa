// A second node of the generated app. It never answers a write of the title "stall", which it has stored.
import { pathToFileURL } from 'node:url'

const { app } = await import(pathToFileURL('src/app.js').href)
const stall = ({ data }) => (data.title === 'stall' ? new Promise(() => {}) : undefined)
app.service('tasks').hooks({ after: { create: [stall], patch: [stall] } })
await app.listen(Number(process.env.PORT), process.env.HOSTNAME)
console.log('listening')
