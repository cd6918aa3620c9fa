/** The tables that are measured. `shareOnTable` of the events are aimed at the rows on show. */
export const SCENES = {
  page: { label: 'Live list', local: false, debounceEventsTime: 0 },
  local: { label: '`local`', local: true, debounceEventsTime: 0 },
  'page-hot': {
    label: 'Live list, a tenth of the events on its rows',
    local: false,
    debounceEventsTime: 0,
    shareOnTable: 0.1,
  },
  'page-hot-batched': { label: 'The same, with the default batching', local: false, shareOnTable: 0.1 },
}
