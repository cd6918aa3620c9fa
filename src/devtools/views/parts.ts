/** The small pieces of the panel. Each takes text, which Vue never reads as markup. */
import { defineComponent, h, type PropType, type VNode, type VNodeChild } from 'vue'
import type { Recorder } from '../recorder.js'
import { useSnapshot } from '../snapshot.js'

const TONES: Record<string, string[]> = {
  good: ['answered', 'saved', 'created'],
  bad: ['failed', 'unknown', 'removed', 'being removed', 'not in the store'],
  busy: ['loading', 'refresh due', 'queued', 'held', 'undoable', 'waiting', 'sending', 'pending'],
  accent: ['list', 'local list', 'get', 'new', 'unsaved', 'form input', 'patched', 'updated'],
}

export const badge = (text: string): VNode =>
  h(
    'span',
    { class: 'fpk-badge', 'data-tone': Object.keys(TONES).find((tone) => TONES[tone].includes(text)) },
    text,
  )

export const muted = (text: string): VNode => h('span', { class: 'fpk-muted' }, text)

export const code = (text: string): VNode => h('code', text)

export const note = (text: string): VNode => h('p', { class: 'fpk-note' }, text)

/** Pieces side by side, with spaces between them for copying and for screen readers. */
export const line = (...parts: VNodeChild[]): VNode =>
  h(
    'div',
    { class: 'fpk-line' },
    parts.filter(Boolean).flatMap((part) => [part, ' ']),
  )

export function time(at: number): VNode {
  const date = new Date(at)
  return h('time', { class: 'fpk-muted', datetime: date.toISOString() }, date.toTimeString().slice(0, 8))
}

/** What to say where there is nothing to show. */
export const empty = (isFiltered: boolean, text: string): VNode =>
  note(isFiltered ? 'Nothing matches the filter.' : text)

/** One tab's content. `read` gathers text from the app, and `render` sees nothing but that text. */
export function defineView<T>(
  read: (recorder: Recorder, words: string[]) => T,
  render: (snapshot: T, isFiltered: boolean) => VNodeChild,
) {
  return defineComponent({
    props: {
      recorder: { type: Object as PropType<Recorder>, required: true },
      words: { type: Array as PropType<string[]>, required: true },
    },
    setup(props) {
      const snapshot = useSnapshot(() => read(props.recorder, props.words))
      return () => render(snapshot.value, props.words.length > 0)
    },
  })
}
