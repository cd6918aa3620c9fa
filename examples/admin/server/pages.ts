// The Vue app comes from the API's own port, so it needs no proxy and no CORS.
import { readFileSync } from 'node:fs'
import type { Server } from 'node:http'
import { serveStatic } from '@feathersjs/koa'
import type { App } from './declarations'

/** In development, Vite serves the sources and reloads them as you edit. */
export async function serveSources(app: App, server: Server) {
  const { createServer } = await import('vite')
  const vite = await createServer({ server: { middlewareMode: true, hmr: { server } } })
  app.use((context) => {
    context.respond = false
    vite.middlewares(context.req, context.res)
  })
}

export function serveBuild(app: App) {
  const page = readFileSync('dist/index.html', 'utf8')
  app.use(serveStatic('dist'))
  // Any other path is a route of the Vue app.
  app.use((context) => {
    context.body = page
  })
}
