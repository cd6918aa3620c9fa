import { h } from 'vue'
import { matches } from '../filter.js'
import type { WriteLine } from '../write-log.js'
import { badge, code, defineView, empty, line, muted, time } from './parts.js'

const EXPLANATIONS: Record<string, string> = {
  queued: 'It is behind an earlier write to its record.',
  held: 'It waits for the outbox, or for the create of a record that it refers to.',
  undoable: 'It leaves when its time to undo is over.',
  waiting: 'It leaves as soon as the connection allows.',
  unknown: 'No answer came, so the server may or may not have applied it.',
}

function writeItem(write: WriteLine & { key: number }) {
  const { key, at, method, target, data, query, states, error, errorDetails } = write
  const state = states.at(-1)!
  return h('li', { key, class: 'fpk-entry' }, [
    time(at),
    h('div', [
      line(h('b', `${method} ${target}`), badge(state), states.length > 1 && muted(states.join(' → '))),
      data && code(data),
      query && code(`query: ${query}`),
      EXPLANATIONS[state] && h('p', EXPLANATIONS[state]),
      error && h('p', { class: 'fpk-error' }, error),
      errorDetails.map((detail) => h('p', { class: 'fpk-error' }, detail)),
    ]),
  ])
}

export const WritesView = defineView(
  ({ writes }, words) =>
    writes.read().filter(({ key, at, states, ...texts }) => matches([texts, states.at(-1)], words)),
  (writes, isFiltered) =>
    writes.length
      ? h('ol', { class: 'fpk-card' }, writes.map(writeItem))
      : empty(isFiltered, 'No writes yet.'),
)
