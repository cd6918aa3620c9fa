import { typeInClone } from '../src/engine/editing.js'
import { listenTo } from '../src/support/browser-events.js'
import { isEvent, onDispose } from '../src/support/reactivity.js'
import type { AnyData } from '../src/support/types.js'

/** Whether a value, or the event that carries it, comes from typing rather than from a click or from code. */
export const isTyped = (value: unknown): boolean =>
  isEvent(value)
    ? value.type === 'input'
    : !!globalThis.document?.activeElement?.matches('input, textarea, [contenteditable]')

/** Keeps the server's tidying out of the fields that the user is typing in, until the focus leaves them. */
export function createTypingWatch() {
  let typingIn: AnyData | undefined
  let stops: (() => void)[] = []

  function end(): void {
    if (typingIn) typeInClone(typingIn, [])
    typingIn = undefined
    for (const stop of stops.splice(0)) stop()
  }

  function onBlur({ target }: Event) {
    // A user who switches to another window is still in the field.
    if (target !== document.activeElement || document.hasFocus()) end()
  }

  onDispose(end)
  return {
    end,
    note(clone: AnyData, fields: string[]): void {
      if (typingIn !== clone) {
        end()
        stops = ['blur', 'focusout'].map((type) => listenTo(globalThis.document, type, onBlur, true))
      }
      typingIn = clone
      typeInClone(clone, fields)
    },
  }
}
