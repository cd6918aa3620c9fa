import { execFileSync } from 'node:child_process'
import { copyFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { buildViteApp } from './build-vite-app.js'
import { builtPackage, repository, suiteFolder } from './places.js'

export default function buildPackage({ vitest }: TestProject) {
  if (!existsSync(join(suiteFolder, 'node_modules/@feathersjs/generators'))) {
    execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: suiteFolder, stdio: 'inherit' })
  }
  const build = ['vite', 'build', '--logLevel', 'warn', '--outDir', join(builtPackage, 'dist')]
  execFileSync('npx', build, { cwd: repository, stdio: 'inherit' })
  copyFileSync(join(repository, 'package.json'), join(builtPackage, 'package.json'))

  if (vitest.state.getPaths().some((path) => path.endsWith('browser.test.ts'))) buildViteApp()
}
