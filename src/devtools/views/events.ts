import { h } from 'vue'
import type { EventLine } from '../event-log.js'
import { matches } from '../filter.js'
import { badge, code, defineView, empty, line, time } from './parts.js'

const eventItem = ({ key, at, name, target, data, outcome, effects }: EventLine & { key: number }) =>
  h('li', { key, class: 'fpk-entry' }, [
    time(at),
    h('div', [
      line(h('b', target), badge(name), h('span', outcome)),
      data && code(data),
      effects.map((effect) => h('p', { class: 'fpk-effect' }, effect)),
    ]),
  ])

export const EventsView = defineView(
  ({ events }, words) => events.read().filter(({ key, at, ...texts }) => matches([texts], words)),
  (events, isFiltered) =>
    events.length
      ? h('ol', { class: 'fpk-card' }, events.map(eventItem))
      : empty(
          isFiltered,
          'No events yet. Other users’ changes arrive only over a socket, and only if the server publishes them.',
        ),
)
