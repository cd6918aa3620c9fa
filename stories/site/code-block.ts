/** The frame around highlighted code, in the docs and under a story. */

const LINE_START = /<span class="line">((?:<span[^>]*>)?( *))/g
/** The theme's comments are too dark to read. */
const COMMENT_COLOR = { given: /color:#6A737D/gi, legible: 'color:#9DA5B0' }

/** Takes HTML that holds shiki's `<pre>`. Each line is told its indent, so that it wraps under its own start. */
export function codeBlock(html: string, label: string): string {
  const pre = html
    .slice(html.indexOf('<pre'), html.lastIndexOf('</pre>'))
    .replace(COMMENT_COLOR.given, COMMENT_COLOR.legible)
    .replace(
      LINE_START,
      (_, start, spaces) => `<span class="line" style="--indent:${spaces.length}ch">${start}`,
    )
  const header = `<span>${label}</span><button type="button" class="copy-code" aria-live="polite">Copy</button>`
  return `<div class="code-block htw-not-prose"><header>${header}</header>${pre}</pre></div>`
}

const NOTICE_MS = 2000

/** Handles a click anywhere in the page. */
export async function copyOnClick({ target }: Event): Promise<void> {
  if (!(target instanceof Element) || !target.matches('.copy-code')) return
  const code = target.closest('.code-block')!.querySelector('pre')!
  try {
    await navigator.clipboard.writeText(code.textContent)
    target.textContent = 'Copied'
  } catch {
    // A page that is served over plain HTTP has no clipboard.
    getSelection()?.selectAllChildren(code)
    target.textContent = 'Selected'
  }
  setTimeout(() => (target.textContent = 'Copy'), NOTICE_MS)
}
