import { spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import type { Fence } from './fences.js'

/** Where a file of the temporary project came from. */
type Origins = Map<string, { page: string; line: number }>

const tsconfig = {
  extends: resolve('tsconfig.json'),
  compilerOptions: {
    types: ['node', 'vite/client'],
    moduleDetection: 'force',
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
    paths: { 'feathers-pinia-kit': [resolve('index.ts')], 'feathers-pinia-kit/*': [resolve('*.ts')] },
  },
  vueCompilerOptions: { checkUnknownProps: true, checkUnknownEvents: true, dataAttributes: ['data-*'] },
  include: ['.'],
}

/** The fence as a file, with its lines where they were. */
function asFile({ language, code }: Fence) {
  const isBareTemplate = language === 'vue' && !/^<(script|template>)/m.test(code)
  if (isBareTemplate) return `<template>${code}</template>`
  // A project can register one client only, and globals.ts does.
  return code
    .replace(/\binterface Register\b/, 'interface UnusedRegister')
    .replace(/^declare module 'feathers-pinia-kit'/m, "import 'feathers-pinia-kit'; $&")
}

function writeProject(folder: string, pages: Record<string, Fence[]>): Origins {
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'))
  copyFileSync(new URL('globals.ts', import.meta.url), join(folder, 'globals.ts'))
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(tsconfig))

  const origins: Origins = new Map()
  for (const [page, fences] of Object.entries(pages)) {
    for (const fence of fences.filter(({ language }) => language === 'ts' || language === 'vue')) {
      const named = join(page, fence.fileName ?? `src/line-${fence.line}.${fence.language}`)
      const file = origins.has(named) ? join(dirname(named), `line-${fence.line}.${fence.language}`) : named
      mkdirSync(dirname(join(folder, file)), { recursive: true })
      writeFileSync(join(folder, file), asFile(fence))
      origins.set(file, { page, line: fence.line })
    }
  }
  return origins
}

/** Those are for `npm run typecheck` to report. */
const isInSource = (error: string) => error.startsWith('../')

/** Compiles the `ts` and `vue` fences of some pages in one run. Each error starts with its page and line. */
export function typeErrors(pages: Record<string, Fence[]>): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'fences-'))
  try {
    const origins = writeProject(folder, pages)
    const { stdout, stderr, status } = spawnSync(
      resolve('node_modules/.bin/vue-tsc'),
      ['--pretty', 'false'],
      {
        cwd: folder,
        encoding: 'utf8',
      },
    )
    if (status !== 0 && !stdout) throw new Error(`vue-tsc did not run: ${stderr}`)
    return stdout
      .split(/\n(?=\S)/)
      .filter((error) => error.trim() !== '' && !isInSource(error))
      .map((error) =>
        error.trim().replace(/^(.+?)\((\d+),\d+\)/, (place, file, line) => {
          const origin = origins.get(file)
          return origin ? `${origin.page}:${origin.line + Number(line)}` : place
        }),
      )
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
