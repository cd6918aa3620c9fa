import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { CLIENT_FILE, writeFiles, type Example, type Project } from './examples.js'

const LIBRARY = 'node_modules/feathers-pinia-kit'

/** The root package lacks these, so what an example imports from them has no types. */
const NOT_INSTALLED = ['vuetify', 'vuetify/*', 'primevue/*', 'nuxt/*', '#imports', '#app', '@pinia/testing']

const tsconfig = {
  extends: resolve('tsconfig.json'),
  compilerOptions: {
    types: ['node', 'vite/client'],
    moduleDetection: 'force',
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
  },
  vueCompilerOptions: { strictTemplates: true, dataAttributes: ['data-*'] },
  include: ['not-installed.d.ts', 'projects'],
}

function runCompiler(name: string, args: string[], cwd: string) {
  const { stdout, stderr, status } = spawnSync(resolve('node_modules/.bin', name), args, {
    cwd,
    encoding: 'utf8',
  })
  if (status !== 0 && !stdout) throw new Error(`${name} did not run: ${stderr}`)
  return stdout
}

function emitDeclarations(folder: string) {
  runCompiler('tsc', ['-p', 'tsconfig.build.json', '--outDir', folder], '.')
  // The package declares its components as global, which would hide a missing import.
  const plugin = join(folder, 'components/plugin.d.ts')
  writeFileSync(plugin, readFileSync(plugin, 'utf8').replace('GlobalComponents', 'Unregistered'))
}

/** One `Register` holds for all who import the same copy of the library, so each client needs its own copy. */
function clientOf({ files }: Project) {
  const registering = [...files.values()].find(({ code }) => code.includes('interface Register'))
  return registering?.code ?? files.get(CLIENT_FILE)!.code
}

/** Gives the example that each written file came from. */
function writeProjects(folder: string, projects: Project[]) {
  const clients = [...new Set(projects.map(clientOf))]
  for (const index of clients.keys())
    cpSync(join(folder, 'declarations'), join(folder, `projects/${index}`, LIBRARY), { recursive: true })

  const origins = new Map<string, Example>()
  const clientFolders = new Map<string, string>()
  for (const [index, project] of projects.entries()) {
    const client = clientOf(project)
    const path = `projects/${clients.indexOf(client)}/${index}`
    writeFiles(join(folder, path), project)
    for (const example of project.files.values()) origins.set(`${path}/${example.file}`, example)

    // A client is registered once, so later projects take it from the first that has it.
    const first = clientFolders.get(client)
    if (!first) clientFolders.set(client, path)
    else if (project.files.get(CLIENT_FILE)!.code === client)
      writeFileSync(join(folder, path, CLIENT_FILE), `export * from '../../../../${first}/${CLIENT_FILE}'`)
  }
  return origins
}

/** Compiles the examples against the package's declarations, in one run. Each error starts with its page and line. */
export function typeErrors(projects: Project[]): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'fences-'))
  try {
    symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(tsconfig))
    writeFileSync(
      join(folder, 'not-installed.d.ts'),
      NOT_INSTALLED.map((name) => `declare module '${name}'\n`).join(''),
    )
    emitDeclarations(join(folder, 'declarations'))
    const origins = writeProjects(folder, projects)

    const errors = runCompiler('vue-tsc', ['--pretty', 'false'], folder)
      .split(/\n(?=\S)/)
      .filter((error) => error.trim() !== '')
      .map((error) =>
        error.trim().replace(/^(.+?)\((\d+),\d+\)/, (place, file, line) => {
          const origin = origins.get(file)
          return origin ? `${origin.page}:${origin.line + (origin.isDiff ? 0 : Number(line))}` : place
        }),
      )
    return [...new Set(errors)]
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
