import { h } from 'vue'
import { describeStore, type RecordCard, type StoreCard } from '../record-cards.js'
import { countOf } from '../text.js'
import { badge, code, defineView, empty, line, muted, note } from './parts.js'

const LAYERS = [
  ['confirmed', 'Confirmed'],
  ['pending', 'Pending'],
  ['unsaved', 'Unsaved'],
  ['input', 'Form input'],
] as const

function fieldTable({ fields }: RecordCard) {
  const layers = LAYERS.filter(([layer]) => fields.some((row) => row[layer].length))
  const titles = ['Field', ...layers.map(([, title]) => title)]
  const rows = fields.map((row) =>
    h('tr', [
      h('th', { scope: 'row' }, row.field),
      layers.map(([layer]) => h('td', { 'data-layer': layer }, row[layer].map(code))),
    ]),
  )
  return h('table', [
    h(
      'thead',
      h(
        'tr',
        titles.map((title) => h('th', { scope: 'col' }, title)),
      ),
    ),
    h('tbody', rows),
  ])
}

function recordCard(card: RecordCard) {
  const { key, name, marks, preview, hiddenFields } = card
  return h('details', { key, class: 'fpk-record', open: marks.length > 0 }, [
    h('summary', [h('b', name), ' ', marks.map((mark) => [badge(mark), ' ']), code(preview)]),
    fieldTable(card),
    hiddenFields > 0 && muted(`And ${countOf(hiddenFields, 'more field')}.`),
  ])
}

const storeCard = ({ service, count, records, hasMore }: StoreCard) =>
  h('article', { class: 'fpk-card' }, [
    line(h('b', service), muted(countOf(count, 'record'))),
    records.map(recordCard),
    hasMore && note(`These are the first ${records.length}. Use the filter to find others.`),
  ])

export const RecordsView = defineView(
  ({ stores }, words) =>
    stores.value.map((store) => describeStore(store, words)).filter(({ records }) => records.length),
  (stores, isFiltered) =>
    stores.length ? stores.map(storeCard) : empty(isFiltered, 'No store has records yet.'),
)
