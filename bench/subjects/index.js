/**
 * Each file exports `createSubject(options)`, which gives:
 *
 * - `load(rows)`: takes in a server's answer.
 * - `open(country)`: starts a live list with a subscriber, and gives the function that reads its rows.
 * - `patched(rows)`: delivers one event for each row.
 * - `settle()`: waits until subscribers have been told.
 */
export const SUBJECTS = {
  kit: { label: 'feathers-pinia-kit', file: 'kit' },
  'feathers-pinia': { label: 'feathers-pinia', file: 'feathers-pinia', isPeer: true },
  tanstack: {
    label: 'TanStack DB, BasicIndex',
    file: 'tanstack',
    isPeer: true,
    options: { indexType: 'BasicIndex' },
  },
  'tanstack-btree': {
    label: 'TanStack DB, BTreeIndex',
    file: 'tanstack',
    isPeer: true,
    options: { indexType: 'BTreeIndex' },
  },
  'kit-read': { label: 'This library, reading the loaded rows', file: 'kit', options: { readsAnswer: true } },
  'kit-setup': { label: 'This library, with `setupInstance`', file: 'kit', options: { hasSetup: true } },
  'kit-class': { label: 'This library, with a class Model', file: 'kit-class' },
  'kit-like': { label: 'This library, with a `$like` filter', file: 'kit', options: { nameHolds: 'a' } },
}
