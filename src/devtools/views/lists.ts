import { h } from 'vue'
import { matches } from '../filter.js'
import { describeReader, readersIn, type ReaderCard, type RequestLine } from '../list-cards.js'
import type { Recorder } from '../recorder.js'
import { countOf } from '../text.js'
import { badge, code, defineView, empty, line, muted, note, time } from './parts.js'

const SHOWN_LISTS = 50
const SHOWN_REQUESTS = 5

function read({ stores, closedLists }: Recorder, words: string[]) {
  const isWanted = ({ requests, ...card }: ReaderCard) => matches([card, requests], words)
  const open: ReaderCard[] = []
  for (const { reader, store } of readersIn(stores.value)) {
    const card = describeReader(reader, store)
    if (isWanted(card)) open.push(card)
    if (open.length > SHOWN_LISTS) break
  }
  return {
    open: open.slice(0, SHOWN_LISTS),
    hasMore: open.length > SHOWN_LISTS,
    closed: closedLists.read().filter(isWanted),
  }
}

function requestList(requests: RequestLine[], { asked }: ReaderCard) {
  const item = (request: RequestLine) =>
    h('li', { class: 'fpk-entry' }, [
      time(request.at),
      h('div', [
        line(h('span', request.reason), badge(request.outcome), request.detail && muted(request.detail)),
        request.asked !== asked && code(request.asked),
      ]),
    ])
  return h('ol', { 'aria-label': 'Requests' }, requests.map(item))
}

function listCard(card: ReaderCard) {
  const { kind, service, component, status, size, requests } = card
  const earlier = requests.slice(SHOWN_REQUESTS)
  return h('article', { class: 'fpk-card' }, [
    line(
      h('b', service),
      badge(kind),
      status && badge(status),
      component && muted(`in <${component}>`),
      size && muted(size),
    ),
    code(card.asked),
    requests.length ? requestList(requests.slice(0, SHOWN_REQUESTS), card) : muted('No requests.'),
    earlier.length > 0 &&
      h('details', [
        h('summary', muted(countOf(earlier.length, 'earlier request'))),
        requestList(earlier, card),
      ]),
  ])
}

export const ListsView = defineView(read, ({ open, hasMore, closed }, isFiltered) => [
  open.length ? open.map(listCard) : empty(isFiltered, 'No list or get is open.'),
  hasMore && note(`These are the first ${SHOWN_LISTS}. Use the filter to find others.`),
  closed.length > 0 &&
    h('details', [h('summary', muted(`${closed.length} closed lately`)), closed.map(listCard)]),
])
