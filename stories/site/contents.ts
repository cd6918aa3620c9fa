import { basename } from 'node:path'

/**
 * The site's tree, in the order that one learns: each guide is followed by its stories. `pages` names stories and
 * files of `docs/`, without folder or extension, and a name with no file is passed over. A story that is not named
 * here joins the group of its folder under `stories/`, and such a page of the docs joins the reference.
 */
const groups: { id: string; title: string; pages: string[] }[] = [
  {
    id: 'start',
    title: 'Start',
    pages: ['landing-page', 'readme', 'tutorial', 'task-list', 'client', 'records', 'admin-example'],
  },
  {
    id: 'lists',
    title: 'Lists and tables',
    pages: [
      'lists',
      'list-states',
      'tables',
      'task-table',
      'numbered-pager',
      'page-jump',
      'search',
      'infinite-scroll',
      'master-detail',
      'live-counts',
      'held-row',
    ],
  },
  {
    id: 'forms',
    title: 'Forms',
    pages: [
      'forms',
      'edit-form',
      'create-dialog',
      'inline-editing',
      'field-errors',
      'blur-validation',
      'order-form',
      'auto-save',
      'edit-conflict',
      'clone-editor',
      'keeping-input',
      'kept-input',
      'uploads',
    ],
  },
  { id: 'apps', title: 'Relations and users', pages: ['associations', 'post-authors', 'auth', 'signing-in'] },
  {
    id: 'writes',
    title: 'Writes and offline',
    pages: ['undo-remove', 'refused-write', 'safe-writes', 'offline', 'offline-banner', 'persistence'],
  },
  {
    id: 'real-time',
    title: 'Real time',
    pages: ['guarantees', 'two-users', 'performance', 'many-records', 'memory'],
  },
  {
    id: 'tools',
    title: 'Test and deploy',
    pages: [
      'databases',
      'testing',
      'devtools',
      'devtools-panel',
      'typescript',
      'server-rendering',
      'nuxt-example',
      'deploying',
    ],
  },
  {
    id: 'reference',
    title: 'Reference',
    pages: [
      'feathers-find',
      'feathers-get',
      'feathers-count',
      'feathers-pagination',
      'feathers-form-wrapper',
      'feathers-input-wrapper',
      'use-find',
      'use-get',
      'use-pagination',
      'use-form',
      'use-clones',
      'use-backup',
      'use-sync-status',
      'use-auth',
      'associate',
      'options',
      'options-stores',
      'model-functions',
    ],
  },
  {
    id: 'help',
    title: 'Help',
    pages: [
      'troubleshooting',
      'from-feathers-pinia',
      'from-feathers-vuex',
      'changelog',
      'architecture',
      'contributing',
    ],
  },
]

/** The id of the story that the site opens with. */
export const homePage = 'landing-page'

const pageName = (path: string) => basename(path).replace(/\..*/, '')

function groupOf(path: string) {
  const named = groups.find(({ pages }) => pages.includes(pageName(path)))
  return (named ?? groups.find(({ id }) => path.startsWith(`stories/${id}/`)))?.id ?? 'reference'
}

export const order = groups.flatMap(({ pages }) => pages)
// Histoire sorts by title alone, so each title's place is noted as its file goes by.
const places = new Map<string, number>()
const placeOf = (title: string) => places.get(title) ?? order.length

export const tree = {
  groups: groups.map(({ id, title }) => ({
    id,
    title,
    include: ({ path }: { path: string }) => groupOf(path) === id,
  })),
  file({ title, path }: { title: string; path: string }) {
    const place = order.indexOf(pageName(path))
    if (place >= 0) places.set(title, place)
    return [title]
  },
  order: (a: string, b: string) => placeOf(a) - placeOf(b) || a.localeCompare(b),
}
