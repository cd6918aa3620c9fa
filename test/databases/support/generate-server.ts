import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { serverFolder, suiteFolder, type Database } from './places.js'

/** Each has a file in `additions`, named for its path. */
const services = ['task', 'message', 'note']

/** Changes a generated file, and fails if the generator no longer writes what is looked for. */
function edit(file: string, imports: string, changes: [RegExp, string][]) {
  let source = readFileSync(file, 'utf8')
  for (const [pattern, replacement] of changes) {
    if (!pattern.test(source)) throw new Error(`${file} has no ${pattern}. Adapt generate-server.ts to it.`)
    source = source.replace(pattern, replacement)
  }
  writeFileSync(file, `${imports}\n${source}`)
}

/** Puts a service's fields, resolvers and columns where the guide has its reader type them. */
function fillInService(folder: string, name: string, database: Database) {
  const path = `${name}s`
  const resolver = (suffix: string, key: string): [RegExp, string] => [
    new RegExp(`(${name}${suffix} = resolve\\()\\{\\s*\\}`),
    `$1added.resolvers.${key} ?? {}`,
  ]
  edit(
    join(folder, `src/services/${path}/${path}.schema.js`),
    `import * as added from '../../additions/${path}.js'`,
    [
      [/text: Type\.String\(\)/, '...added.fields'],
      [/\['text'\]/, 'Object.keys(added.fields)'],
      [/\[('_?id'), 'text'\]/, '[$1, ...Object.keys(added.fields)]'],
      [/querySyntax\((\w+)\)/, 'querySyntax($1, added.operators)'],
      resolver('Resolver', 'result'),
      resolver('DataResolver', 'data'),
      resolver('PatchResolver', 'patch'),
      resolver('QueryResolver', 'query'),
    ],
  )
  if (database === 'mongodb') return

  const migration = readdirSync(join(folder, 'migrations')).find((file) => file.endsWith(`_${name}.js`))!
  edit(join(folder, 'migrations', migration), `import { addColumns } from '../src/additions/${path}.js'`, [
    [/table\.string\('text'\)/, 'addColumns(table)'],
  ])
}

function fingerprint() {
  const hash = createHash('sha256')
  for (const file of ['package-lock.json', 'support/run-generators.js', 'support/generate-server.ts']) {
    hash.update(readFileSync(join(suiteFolder, file)))
  }
  return hash.digest('hex')
}

async function generate(folder: string, database: Database) {
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  const script = join(suiteFolder, 'support/run-generators.js')
  await promisify(execFile)(process.execPath, [script, database, ...services], {
    cwd: folder,
    timeout: 120_000,
  })

  for (const name of services) fillInService(folder, name, database)
  edit(join(folder, 'src/app.js'), `import { additions } from './additions/app.js'`, [
    [/app\.configure\(channels\)/, '$&\napp.configure(additions)'],
  ])
  // As generated, it would listen on every interface.
  edit(join(folder, 'src/index.js'), '', [[/app\.listen\(port\)/, 'app.listen(port, host)']])
  if (database === 'sqlite') {
    edit(join(folder, 'src/sqlite.js'), `import { SqliteClient } from './additions/sqlite-client.js'`, [
      [/knex\(config\)/, 'knex({ ...config, client: SqliteClient })'],
    ])
  }
}

/** Makes the app with Feathers' generators, unless the same generators have made it already. */
export async function generateServer(database: Database) {
  const folder = serverFolder(database)
  const stamp = join(folder, 'fingerprint')
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== fingerprint()) {
    await generate(folder, database)
    writeFileSync(stamp, fingerprint())
  }
  cpSync(join(suiteFolder, 'additions'), join(folder, 'src/additions'), { recursive: true })
}
