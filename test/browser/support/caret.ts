import type { Locator } from 'playwright-core'

/**
 * Puts the caret into an input. The function that it returns gives that very element's text, with a bar at
 * the caret, for as long as it has never lost the focus.
 */
export async function placeCaret(locator: Locator, at: number) {
  const input = await locator.elementHandle()
  await input!.evaluate((element: HTMLInputElement, at) => {
    element.focus()
    element.setSelectionRange(at, at)
    element.addEventListener('blur', () => (element.dataset.blurred = 'yes'))
  }, at)
  return () =>
    input!.evaluate((element: HTMLInputElement) => {
      if (document.activeElement !== element || element.dataset.blurred) return 'The focus was lost'
      return `${element.value.slice(0, element.selectionStart!)}|${element.value.slice(element.selectionEnd!)}`
    })
}
