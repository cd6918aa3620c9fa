import * as library from 'feathers-pinia-kit'
import { createUnimport } from 'unimport'
import { describe, expect, it } from 'vitest'
import { captureWarnings } from './support.js'

const { feathersPiniaAutoImport } = library

describe('feathersPiniaAutoImport', () => {
  it('lists every composable, and only what the package exports', () => {
    const exported = Object.keys(library)

    expect(exported).toEqual(expect.arrayContaining(feathersPiniaAutoImport.imports))
    expect(feathersPiniaAutoImport.imports).toEqual(
      expect.arrayContaining(exported.filter((name) => /^use/.test(name))),
    )
  })

  it("imports what a file uses, and leaves defineStore to Pinia's preset", async () => {
    const { injectImports } = createUnimport({ presets: ['pinia', feathersPiniaAutoImport] })

    const { code } = await injectImports('defineStore("auth", () => useAuth(useFeathers()))')

    expect(code).toContain("import { useAuth, useFeathers } from 'feathers-pinia-kit'")
    expect(code).toContain("import { defineStore } from 'pinia'")
  })

  it.each(['before', 'after'])("gives way in silence to an app's composable listed %s it", async (order) => {
    const warnings = captureWarnings()
    const presets = [{ from: './composables/auth', imports: ['useAuth'] }, feathersPiniaAutoImport]
    const { injectImports } = createUnimport({ presets: order === 'before' ? presets : presets.reverse() })

    const { code } = await injectImports('useAuth()')

    expect(code).toContain("import { useAuth } from './composables/auth'")
    expect(warnings).toEqual([])
  })
})
