/**
 * The work that apps do. To add a workload, list it here and write its file in this folder. The report follows.
 *
 * The file exports `measure(subject, size, options)`, which runs in a process of its own, throws if the subject's
 * result is wrong, and gives the figures. `../clock.js` has the timers.
 *
 * - `size`: it is also measured at ten times this.
 * - `figures`: for each figure, its row's label and its unit, which is `ms`, `B` or none. Less is better.
 * - `headline`: the figure, if any, that the README shows too.
 * - `subjects`: some of those in `COLUMNS`.
 */

const TANSTACK = ['tanstack', 'tanstack-btree']

/** A subject is stopped after this long. A peer that needs a fifth of it is not tried at ten times the size. */
export const TIME_LIMIT_MS = 10_000

/** A column shows the best of its subjects. */
export const COLUMNS = [
  { label: 'This library', subjects: ['kit'] },
  { label: 'feathers-pinia', subjects: ['feathers-pinia'], isPeer: true },
  { label: 'TanStack DB', subjects: TANSTACK, isPeer: true },
  { label: 'Plain Vue', subjects: ['vue'] },
]

export const WORKLOADS = {
  'short-order': {
    file: 'typing',
    size: 2,
    subjects: ['kit', 'vue'],
    figures: {
      title: ['A keystroke in the title of a 2-line order, with `isDirty` and autosave', 'ms'],
      line: ['A keystroke in one of its 2 lines', 'ms'],
    },
  },
  'long-order': {
    file: 'typing',
    size: 2000,
    subjects: ['kit', 'vue'],
    figures: {
      title: ['A keystroke in the title of a 2,000-line order', 'ms'],
      line: ['A keystroke in one of its 2,000 lines', 'ms'],
      open: ['Open the form of that order', 'ms'],
    },
  },
  forms: {
    file: 'forms',
    size: 1000,
    subjects: ['kit', 'vue'],
    figures: {
      mount: ['Mount 1,000 forms, with a renderer that costs nothing', 'ms'],
      heap: ['Heap for each of 1,000 rows with a form', 'B'],
    },
  },
  model: {
    file: 'models',
    size: 10_000,
    headline: 'load',
    subjects: ['kit', 'feathers-pinia', 'vue'],
    figures: { load: ['Load 10,000 rows through a Model with defaults and a Date', 'ms'] },
  },
  'model-lines': {
    file: 'models',
    options: { lineCount: 500 },
    size: 50,
    subjects: ['kit', 'feathers-pinia', 'vue'],
    figures: { load: ['Load 50 orders, with a Date in each of 500 lines', 'ms'] },
  },
  'few-lists': {
    file: 'lists',
    options: { filter: 'equality', isElsewhere: true },
    size: 10,
    subjects: ['kit', 'feathers-pinia', 'tanstack', 'vue'],
    figures: { event: ['An event beside 10 lists that it does not touch', 'ms'] },
  },
  'many-lists': {
    file: 'lists',
    options: { filter: 'equality', isElsewhere: true },
    size: 5000,
    subjects: ['kit', 'tanstack', 'vue'],
    figures: { event: ['An event beside 5,000 lists that it does not touch', 'ms'] },
  },
  ranges: {
    file: 'lists',
    options: { filter: 'range', rowsPerList: 10 },
    size: 1000,
    headline: 'event',
    subjects: ['kit', 'feathers-pinia', ...TANSTACK, 'vue'],
    figures: {
      open: ['Open 1,000 lists with a range filter', 'ms'],
      event: ['An event among 1,000 lists with a range filter', 'ms'],
    },
  },
  or: {
    file: 'lists',
    options: { filter: 'or', rowsPerList: 10 },
    size: 1000,
    subjects: ['kit', ...TANSTACK, 'vue'],
    figures: {
      open: ['Open 1,000 lists with `$or`', 'ms'],
      event: ['An event among 1,000 lists with `$or`', 'ms'],
    },
  },
  'has-many': {
    file: 'has-many',
    size: 50,
    subjects: ['kit'],
    figures: { finds: ['Finds for a has-many on 50 rows, with `batchGets`', ''] },
  },
}
