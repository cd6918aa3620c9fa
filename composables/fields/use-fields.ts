/** The part of a form that its inputs see: their attributes, their messages, and the focus after a refused submit. */
import { computed, getCurrentInstance, nextTick, useId, type ComputedRef, type VNode } from 'vue'
import { keyOfItem } from '../../src/engine/editing.js'
import { fail } from '../../src/support/diagnostics.js'
import { equal } from '../../src/support/equal.js'
import { cached, hasOwn, setField, valueAt } from '../../src/support/objects.js'
import type { AnyData } from '../../src/support/types.js'
import type { Session } from '../form-session.js'
import type { FieldAttributes, MessageAttributes } from '../form-types.js'
import { createMarks, type Marks } from './marks.js'
import { messagesToShow, type MessageSettings } from './messages.js'
import { adaptInput } from './native-inputs.js'

const FOCUSABLE = 'input:not([type=hidden]), select, textarea, button, [tabindex], [contenteditable]'
const marksBySession = new WeakMap<Session, Marks>()
/** Names the forms that are made outside a component. */
let formCount = 0

/** The element itself, then those inside it: a UI kit's input is bound at its outermost element. */
function within<Found extends Element>(element: Element, selector: string): Found[] {
  const all = [element, ...(element.querySelectorAll?.(selector) ?? [])]
  return all.filter((it) => it.matches?.(selector)) as Found[]
}

export function useFields(session: ComputedRef<Session | undefined>, settings: () => MessageSettings) {
  const formId = getCurrentInstance() ? useId() : `form-${++formCount}`
  /** The path that each bound element has now. */
  const elements = new Map<Element, string>()
  /** They stay the same for a path, so that a component which is given them does not render for that. */
  const listeners = new Map<string, ReturnType<typeof listenersFor>>()
  const marks = () =>
    session.value && cached(marksBySession, session.value, () => createMarks(session.value!.editing))
  let isUnmounting = false

  const errors = computed<Record<string, string>>((before) => {
    const now = session.value ? messagesToShow(session.value, marks()!, settings()) : {}
    return before && equal(before, now) ? before : now
  })
  const touched = computed(() => Object.fromEntries((marks()?.leftPaths() ?? []).map((path) => [path, true])))

  function listenersFor(name: string) {
    const path = name.split('.')
    if (path.includes('__proto__')) fail(`"${name}" is no field. Name a field of the record.`)
    const parent = () => valueAt(session.value?.clone, path.slice(0, -1)) as AnyData
    const bound = {
      get: () => valueAt(session.value?.clone, path),
      set: (value: unknown) => setField(parent(), path.at(-1)!, value),
    }
    function bind({ el }: VNode) {
      elements.set(el as Element, name)
      for (const input of within<HTMLInputElement>(el as Element, 'input')) adaptInput(input, bound)
    }
    function leave() {
      // Chromium blurs an input as it is removed, and its path may belong to the next item by then.
      if (!isUnmounting) marks()?.leave(name)
    }
    return {
      // `blur` does not bubble to the root of a component, and some kits pass on nothing else.
      onBlur: leave,
      onFocusout: leave,
      onVnodeMounted: bind,
      onVnodeUpdated: bind,
      onVnodeBeforeUnmount: unbind,
      onVnodeUnmounted: () => (isUnmounting = false),
    }
  }

  function unbind({ el }: VNode) {
    elements.delete(el as Element)
    isUnmounting = true
  }

  const messageId = (path: string) => `${formId}-${encodeURIComponent(path)}-message`
  const message = (path: string): MessageAttributes => ({ id: messageId(path), role: 'alert' })

  function field(path: string): FieldAttributes {
    if (typeof path !== 'string' || !path) fail(`field() needs a path, such as field('title').`)
    const isInvalid = hasOwn(errors.value, path)
    return {
      name: path,
      'aria-invalid': isInvalid || undefined,
      'aria-describedby': isInvalid ? messageId(path) : undefined,
      ...cached(listeners, path, () => listenersFor(path)),
    }
  }

  /** Waits for the render, so that the input is enabled again and a screen reader finds its message. */
  async function focusFirstInvalid() {
    if (!elements.size) return
    await nextTick()
    const invalid = [...elements].flatMap(([element, path]) => (hasOwn(errors.value, path) ? element : []))
    invalid.sort((a, b) => (a.compareDocumentPosition(b) & a.DOCUMENT_POSITION_FOLLOWING ? -1 : 1))
    for (const target of invalid.flatMap((element) => within<HTMLElement>(element, FOCUSABLE))) {
      target.focus()
      if ((target.getRootNode() as Document).activeElement === target) return
    }
  }

  function resetFields() {
    marks()?.reset()
    session.value?.checks().reset()
  }

  return { errors, touched, field, message, keyOf: keyOfItem, focusFirstInvalid, resetFields }
}
