import type { Entry } from '../records/entry.js'
import { confirmedOf } from '../records/layers.js'
import type { AnyData } from '../support/types.js'

/**
 * The values for the placeholders of a path such as `users/:userId/posts`: those under which the record was fetched.
 * One that came by an event or from storage has none, and then its own fields of those names serve.
 */
export function routeOf(entry: Entry | undefined, path: string | undefined): AnyData | undefined {
  if (!entry || entry.route) return entry?.route
  const names = [...(path ?? '').matchAll(/(?:^|\/):(\w+)/g)].map(([, name]) => name)
  const values = names.map((name) => [name, confirmedOf(entry)[name]])
  return names.length && values.every(([, value]) => value != null) ? Object.fromEntries(values) : undefined
}
