import axe from 'axe-core'
import type { Locator } from 'playwright-core'

/** What axe-core finds serious or critical inside an element, one line for each place. */
export async function seriousFindings(element: Locator) {
  await element.evaluate((_element, source) => void (0, eval)(source), axe.source)
  const { violations } = await element.evaluate((root) => (window as any).axe.run(root) as axe.AxeResults)
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
}
