/** Fails a test on a warning of the library's that it did not expect. Vitest runs this before each unit test file. */
import { afterEach, expect } from 'vitest'

const heard: string[] = []
const expected: RegExp[] = []
const print = console.warn

// A test that puts its own spy in place of this judges the warnings itself.
console.warn = (message, ...details) => {
  if (String(message).startsWith('[feathers-pinia-kit]')) heard.push(message)
  else print(message, ...details)
}

afterEach(() => {
  const warnings = heard.splice(0)
  const patterns = expected.splice(0)
  const unexpected = warnings.filter((warning) => !patterns.some((pattern) => pattern.test(warning)))
  const missing = patterns.filter((pattern) => !warnings.some((warning) => pattern.test(warning)))
  expect(unexpected, 'warnings that the test did not expect').toEqual([])
  expect(missing, 'expected warnings that did not come').toEqual([])
})

/** The running test must give such a warning before it ends. */
export function expectWarning(pattern: RegExp): void {
  expected.push(pattern)
}

/** Takes the warnings so far, for a test that judges them itself. */
export const takeWarnings = (): string[] => heard.splice(0)
