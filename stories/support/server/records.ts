export interface Task {
  id: number
  title: string
  done: boolean
  /** From 1, the most urgent, to 3. */
  priority: number
  notes: string
}

export interface User {
  id: number
  name: string
  email: string
  /** Where the client associates them. */
  posts?: Post[]
}

export interface Post {
  id: number
  title: string
  userId: number
  /** Where the client associates it. */
  author?: User | null
}

export interface Lot {
  id: number
  room: string
  bid: number
}

export interface Order {
  id: number
  discount: number | null
  dueAt: string
  userId: number
  lines: { id: string; product: string; quantity: number }[]
}

export type Guest = Pick<User, 'id' | 'name' | 'email'>

const titles = [
  'Sketch the sign-up page',
  'Choose a database',
  'Write the tasks schema',
  'Set up continuous integration',
  'Add a health check',
  'Page the orders table',
  'Index orders by date',
  'Limit sign-in attempts',
  'Send the welcome email',
  'Translate the error messages',
  'Test on a slow network',
  'Check the colour contrast',
  'Rehearse a restore from backup',
  'Rotate the signing key',
  'Trim the bundle',
  'Record the product tour',
  'Write the release notes',
  'Tag version 1.0',
]

export const tasks: Task[] = titles.map((title, index) => ({
  id: index + 1,
  title,
  done: index < 4 || index % 5 === 0,
  priority: (index % 3) + 1,
  notes: '',
}))

const verbs = ['Design', 'Build', 'Test', 'Review', 'Document', 'Translate', 'Measure', 'Ship']
const features = [
  'search',
  'checkout',
  'invoices',
  'sign-up',
  'reports',
  'exports',
  'uploads',
  'the inbox',
  'the calendar',
  'the map',
  'billing',
  'comments',
]

/** Enough tasks to search, sort and page. */
export const backlog: Task[] = features
  .flatMap((feature) => verbs.map((verb) => `${verb} ${feature}`))
  .map((title, index) => ({
    id: index + 1,
    title,
    done: index % 7 < 2,
    priority: (index % 3) + 1,
    notes: '',
  }))

export const users: User[] = [
  { id: 1, name: 'Alice', email: 'alice@example.com' },
  { id: 2, name: 'Bob', email: 'bob@example.com' },
]

/** Signs in any of the users. */
export const password = 'feathers'

export const posts: Post[] = [
  'Why we page on the server',
  'A week with real-time events',
  'Forms that keep what you typed',
  'Notes on going offline',
  'One request for all the authors',
  'What a patch should carry',
].map((title, index) => ({ id: index + 1, title, userId: (index % users.length) + 1 }))
