/** Users who each show their two posts, from a server whose largest page has 50 rows. */
import { deepStrictEqual } from 'node:assert'
import { setImmediate } from 'node:timers/promises'
import { feathers } from '@feathersjs/feathers'
import { associateFind, createPiniaClient } from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { watchEffect } from 'vue'

const LARGEST_PAGE = 50

export async function measure(_subject, size) {
  const posts = Array.from({ length: size * 2 }, (_, id) => ({ id, userId: id % size }))
  let finds = 0
  async function find({ query: { userId, $skip: skip = 0 } }) {
    finds++
    const matches = posts.filter((post) => (userId.$in ?? [userId]).includes(post.userId))
    return {
      data: matches.slice(skip, skip + LARGEST_PAGE),
      total: matches.length,
      limit: LARGEST_PAGE,
      skip,
    }
  }
  const makeParams = ({ id }) => ({ query: { userId: id }, onServer: true })
  const setupInstance = (user) => associateFind(user, 'posts', { Model: 'posts', makeParams })
  const client = feathers()
    .use('posts', { find })
    .use('users', { find: async () => [] })
  const api = createPiniaClient(client, {
    pinia: createPinia(),
    batchGets: true,
    services: { users: { setupInstance } },
  })

  const users = api.service('users').createInStore(Array.from({ length: size }, (_, id) => ({ id })))
  const shown = []
  for (const user of users) watchEffect(() => (shown[user.id] = user.posts.map(({ id }) => id)))
  await setImmediate()
  deepStrictEqual(
    shown,
    users.map(({ id }) => [id, id + size]),
  )
  return { finds }
}
