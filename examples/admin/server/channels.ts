import type { App } from './declarations'

/** Everyone who is signed in shares the orders. Feathers takes a connection out again when it signs out. */
export function channels(app: App) {
  app.on('login', (_result, { connection }) => {
    if (connection) app.channel('staff').join(connection)
  })

  // `users` is left out: nobody hears of another's account.
  const toStaff = () => app.channel('staff')
  app.service('orders').publish(toStaff)
  app.service('suppliers').publish(toStaff)
  app.service('attachments').publish(toStaff)
}
