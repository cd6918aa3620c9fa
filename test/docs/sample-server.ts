import { Table } from '../../src/testing/table.js'
import { memoryApp } from '../support/memory-app.js'

/** The rows of the services that the examples use. */
const tables = {
  tasks: Array.from({ length: 45 }, (_, index) => ({
    id: index + 1,
    title: `Task ${index + 1}`,
    done: index % 3 === 2,
    due: '2030-01-05',
    tags: ['home'],
    userId: 1,
  })),
  users: [{ id: 1, email: 'ada@example.com', name: 'Ada' }],
  posts: [{ id: 1, title: 'Notes', userId: 1 }],
  orders: [{ id: 1, lines: [{ id: 1, name: 'Paper' }] }],
}

export function sampleServer() {
  const app = memoryApp()
  for (const [path, rows] of Object.entries(tables))
    app.server.use(path, new Table(path, rows, { idField: 'id', paginate: { default: 10, max: 50 } }))
  const signIn = async () => ({ accessToken: 'token', user: tables.users[0] })
  app.server.use('authentication', { create: signIn, remove: signIn })
  return app
}

/** Opens a socket that logs each call that the server refuses, since an example may only show that in its template. */
export function connectTo(server: ReturnType<typeof sampleServer>) {
  const { socket } = server.connect()
  const emit = socket.emit.bind(socket)
  socket.emit = (method, ...args) => {
    const answer = args.pop() as (error: Error | null, result: unknown) => void
    return emit(method, ...args, (error: Error | null, result: unknown) => {
      // A record is gone once its Delete button has been pressed.
      if (error && !error.message.startsWith('No record found')) console.error(`${method}: ${error.message}`)
      answer(error, result)
    })
  }
  return socket
}
