import type { Locator } from 'playwright-core'

export const LAPTOP = { viewport: { width: 1440, height: 900 } }
export const PHONE = { viewport: { width: 390, height: 844 }, isMobile: true, hasTouch: true }

/** The start of the text of each matched element whose content is wider than it is. */
export async function cutOff(elements: Locator) {
  await elements.first().waitFor({ state: 'attached' })
  return elements.evaluateAll((all) =>
    all
      .filter((it) => it.scrollWidth > it.clientWidth)
      .map((it) => `<${it.localName}> ${it.textContent.slice(0, 60)}`),
  )
}
