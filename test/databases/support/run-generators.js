// Answers the generators' questions as a new user would. Usage: node run-generators.js <database> <service>...
import { getContext } from '@featherscloud/pinion'
import { generate as generateApp } from '@feathersjs/generators/lib/app/index.js'
import { generate as generateAuthentication } from '@feathersjs/generators/lib/authentication/index.js'
import { generate as generateService } from '@feathersjs/generators/lib/service/index.js'

const [database, ...services] = process.argv.slice(2)
const storage = { schema: 'typebox', type: database === 'mongodb' ? 'mongodb' : 'knex' }

// The generator names a migration by the clock twice, and loses the file if a new second begins in between.
const start = Date.now()
Date.now = () => start

// All that the generators execute is `npm install`, and this package already has what they would install.
const answer = (answers) => getContext(answers, { exec: async () => 0 })

await generateApp(
  answer({
    name: 'server',
    description: 'A generated server',
    language: 'js',
    framework: 'koa',
    transports: ['rest', 'websockets'],
    packager: 'npm',
    client: false,
    schema: 'typebox',
    database,
    connectionString: 'set-when-the-server-starts',
  }),
)
await generateAuthentication(
  answer({ ...storage, authStrategies: ['local'], service: 'user', path: 'users' }),
)
for (const name of services) {
  await generateService(answer({ ...storage, name, path: `${name}s`, authentication: true }))
}
