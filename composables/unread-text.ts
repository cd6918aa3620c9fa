/** Notices text that an input has not given its form yet, as during a composition or with `v-model.lazy`. */
import { shallowRef, watch, type ComponentInternalInstance, type ShallowRef, type VNode } from 'vue'
import { listenTo } from '../src/support/browser-events.js'

type TextState = 'read' | 'typed' | 'composing'

const forms = new Map<ShallowRef<TextState>, ComponentInternalInstance>()
let stopListening: (() => void)[] = []

/** Whether a vnode has drawn one of these nodes at its top level. */
function hasDrawn(vnode: VNode, nodes: EventTarget[]): boolean {
  if (vnode.component) return hasDrawn(vnode.component.subTree, nodes)
  for (let node = vnode.el as Node | null; node; node = node.nextSibling) {
    if (nodes.includes(node)) return true
    if (node === (vnode.anchor ?? vnode.el)) break
  }
  return false
}

function onTyping(event: InputEvent) {
  const path = event.composedPath()
  for (const [state, { subTree }] of forms) {
    if (subTree && hasDrawn(subTree, path)) state.value = event.isComposing ? 'composing' : 'typed'
  }
}

function onCompositionEnd() {
  for (const state of forms.keys()) if (state.value === 'composing') state.value = 'typed'
}

/** An input has given up its text by the time that it has lost the focus. */
function onFocusOut() {
  for (const state of forms.keys()) state.value = 'read'
}

/** `hasInput` tells whether the form itself knows of input. */
export function watchUnreadText(component: ComponentInternalInstance, hasInput: () => boolean) {
  const state = shallowRef<TextState>('read')
  if (!forms.size) {
    stopListening = [
      listenTo(globalThis.document, 'beforeinput', onTyping, true),
      listenTo(globalThis.document, 'compositionend', onCompositionEnd, true),
      listenTo(globalThis.document, 'focusout', onFocusOut, true),
    ]
  }
  forms.set(state, component)
  const stopWatching = watch(
    () => state.value === 'typed' && hasInput(),
    (isRead) => {
      if (isRead) state.value = 'read'
    },
  )

  return {
    exists: (): boolean => state.value !== 'read',
    stop(): void {
      stopWatching()
      forms.delete(state)
      if (!forms.size) for (const stop of stopListening) stop()
    },
  }
}
