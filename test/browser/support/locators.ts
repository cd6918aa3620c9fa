import type { Locator } from 'playwright-core'

/** What each of the matched inputs holds now. For `expect.poll`. */
export const inputValues = (inputs: Locator) =>
  inputs.evaluateAll((all) => all.map((input) => (input as HTMLInputElement).value))
