import {
  associateFind,
  associateGet,
  BaseModel,
  defineStore,
  useBaseModel,
  useFeathersModel,
  useForm,
} from 'feathers-pinia-kit'
import { createPinia } from 'pinia'
import { describe, expect, it, vi } from 'vitest'
import { computed, watchEffect } from 'vue'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { apiFor, idsOf, inScope } from './support.js'

const tables = {
  users: [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Ben' },
  ],
  posts: [
    { id: 1, title: 'One', userId: 1 },
    { id: 2, title: 'Two', userId: 1 },
    { id: 3, title: 'Three', userId: 2 },
  ],
}

const postsOf = (user: any) => ({ query: { userId: user.id } })
const getId = (post: any) => post.userId

function setUp(findOptions: object = {}) {
  const app = memoryApp(tables)
  const api = apiFor(app.client, {
    services: {
      users: {
        setupInstance: (user: any) =>
          associateFind(user, 'posts', { Model: 'posts', makeParams: postsOf, ...findOptions }),
      },
      posts: { setupInstance: (post: any) => associateGet(post, 'author', { Model: 'users', getId }) },
    },
  })
  /** Makes the server embed these fields in the user that it answers with. */
  const embed = (fields: object) =>
    app.server
      .service('users')
      .hooks({ after: { get: [({ result }: any) => void Object.assign(result, fields)] } })
  return { ...app, api, embed, users: api.service('users'), posts: api.service('posts') }
}

describe('associateFind', () => {
  it("lists nobody's records for an owner that has no id yet", async () => {
    const { users, posts } = setUp()
    await posts.find()
    const user = users.new({ name: 'New' })
    expect(user.posts).toEqual([])

    await user.save()
    const post = await posts.create({ userId: user.id })

    expect(user.posts).toEqual([post])
  })

  it('keeps an embedded record over the answer to an older get', async () => {
    const { embed, holdAnswer, users, posts } = setUp()
    const gate = holdAnswer({ path: 'posts' })
    const older = posts.get(1)
    await gate.reached
    embed({ posts: [{ ...tables.posts[0], title: 'Newer' }] })
    await users.get(1)

    gate.release()

    expect((await older).title).toBe('Newer')
  })

  it('moves embedded records to their store, where a patch shows through the owner', async () => {
    const { server, embed, users, posts } = setUp()
    embed({ posts: tables.posts.slice(0, 2) })
    const user = await users.get(1)
    const titles = computed(() => user.posts.map(({ title }: any) => title))
    expect(titles.value).toEqual(['One', 'Two'])

    await posts.patch(2, { title: 'Patched' })
    await server.service('posts').patch(3, { userId: 1 })

    await expect.poll(() => titles.value).toEqual(['One', 'Patched', 'Three'])
    expect(user.posts[0]).toBe(posts.getFromStore(1).value)
    expect(JSON.stringify(user)).toBe('{"id":1,"name":"Ann"}')
    expect(users.store.associations.posts).toMatchObject({ name: 'posts', type: 'find' })
  })

  it('costs nothing until it is read', async () => {
    const makeParams = vi.fn(postsOf)
    const { users, calls } = setUp({ makeParams })

    await users.find()

    expect(makeParams).not.toHaveBeenCalled()
    expect(calls).toHaveLength(1)
  })

  it('fetches through its utilities', async () => {
    const user = await setUp().users.get(1)
    expect(user.posts).toEqual([])

    await user._posts.find()

    expect([idsOf(user.posts), user._posts.total]).toEqual([[1, 2], 2])
  })

  it("with onServer, shows the store's matches until its page comes, and ends with its owner", async () => {
    const { users, posts, calls, socket } = setUp({
      makeParams: (user: any) => ({ ...postsOf(user), onServer: true }),
    })
    await posts.get(2)
    const user = await users.get(1)

    expect(idsOf(user.posts)).toEqual([2])
    await expect.poll(() => idsOf(user.posts)).toEqual([1, 2])

    await users.remove(1)
    calls.length = 0
    expect(idsOf(user.posts)).toEqual([1, 2])
    posts.store.clearAll()
    await settle()
    expect([socket.connected, calls]).toEqual([true, []])
  })

  it("takes the link to an embedded record as the server's word", async () => {
    const { embed, users, callsTo } = setUp({
      handleSetInstance(this: any, post: any) {
        post.userId = this.id
      },
    })
    embed({ posts: [{ id: 1, title: 'One' }] })
    const [post] = (await users.get(1)).posts

    await post.clone({ title: 'Edited' }).save()

    expect(callsTo('patch')[0].data).toEqual({ title: 'Edited' })
  })

  it('saves the link to a record that the app assigned', async () => {
    const { users, posts, rows } = setUp({
      handleSetInstance: (post: any, user: any) => (post.userId = user.id),
    })
    const [user, post] = [await users.get(1), await posts.get(3)]

    user.posts = [post]
    expect(idsOf(user.posts)).toEqual([3])
    await post.save()

    expect(rows('posts')[2].userId).toBe(1)
  })

  it('follows a cycle of user, posts and user', async () => {
    const { embed, users } = setUp()
    embed({ posts: [{ ...tables.posts[0], author: { ...tables.users[0], posts: [tables.posts[1]] } }] })

    const user = await users.get(1)

    expect(user.posts[0].author).toBe(user)
    expect(user.posts[0].author.posts[0]).toBe(user.posts[0])
    expect(users.store.items).toHaveLength(1)
  })

  it('can be added to a stored record, and is then no edit', async () => {
    const { client, callsTo } = memoryApp({
      ...tables,
      users: [{ id: 1, name: 'Ann', posts: [tables.posts[0]] }],
    })
    const api = apiFor(client)
    const stored = await api.service('users').get(1)

    const user = associateFind(stored, 'posts', { Model: api.service('posts'), makeParams: postsOf }) as any
    await user.clone({ name: 'Anna' }).save()

    expect(idsOf(user.posts)).toEqual([1])
    expect(callsTo('patch')[0].data).toEqual({ name: 'Anna' })
  })
})

describe('associateGet', () => {
  it('fetches a record that the store lacks, once, and follows the id', async () => {
    const { posts, callsTo } = setUp()
    const post = await posts.get(1)
    const names: unknown[] = []
    inScope(() => watchEffect(() => names.push(post.author?.name)))
    await expect.poll(() => names.at(-1)).toBe('Ann')

    await posts.patch(1, { userId: 2 })
    await expect.poll(() => names.at(-1)).toBe('Ben')
    await posts.patch(1, { userId: null })

    expect(post.author).toBeNull()
    expect(idsOf(callsTo({ path: 'users' }))).toEqual([1, 2])
  })

  it('reports a record that is not there, and does not ask again', async () => {
    const { posts, callsTo } = setUp()
    const post = posts.createInStore({ id: 9, userId: 404 })
    inScope(() => watchEffect(() => post.author))

    await expect.poll(() => post._author.error).toMatchObject({ code: 404 })
    await settle()

    expect(post.author).toBeNull()
    expect(callsTo('get')).toHaveLength(1)
  })

  it("shares its request with a form's clone, until the clone points elsewhere", async () => {
    const post = await setUp().posts.get(1)
    const { clone }: any = inScope(() => useForm(post))
    expect(clone.value._author).toBe(post._author)

    clone.value.userId = 2

    await expect.poll(() => [clone.value.author?.name, post.author?.name]).toEqual(['Ben', 'Ann'])
  })

  it('stays live where a Model function defines it on a copy', () => {
    const User: any = useBaseModel({ name: 'User' })
    const Post: any = useBaseModel({ name: 'Post' }, (data) =>
      associateGet({ title: '', ...data }, 'author', { Model: User, getId }),
    )
    User.addToStore(tables.users)
    const post = Post.addToStore(tables.posts[0])
    expect(post.author.name).toBe('Ann')

    post.userId = 2

    expect(post.author.name).toBe('Ben')
  })

  it('leads from a class Model to a Model function, which fetches when told to', async () => {
    const { client } = memoryApp(tables)
    const User = useFeathersModel({ name: 'User', service: client.service('users') })
    class Post extends BaseModel {
      static setupInstance(post: any) {
        return associateGet(post, 'author', { Model: User, getId })
      }
    }
    const posts = defineStore({ servicePath: 'posts', Model: Post, clients: { api: client } })(createPinia())
    const post: any = await posts.get(3)
    expect(post.author).toBeNull()

    await post._author.get()

    expect(post.author).toBe(User.getFromStore(2))
  })

  it('names a missing option', () => {
    expect(() => associateGet({}, 'author', { Model: 'users' } as any)).toThrow('needs getId')
    expect(() => associateFind({}, 'posts', { Model: 'posts' } as any)).toThrow('needs makeParams')
  })
})

describe('storeAssociated', () => {
  it('moves embedded records to their stores, and hides them from saves', async () => {
    const { client, server } = memoryApp({
      ...tables,
      posts: [{ id: 1, title: 'One', author: tables.users[0] }],
    })
    const api = apiFor(client, {
      services: {
        posts: { setupInstance: (post: any) => (api.storeAssociated(post, { author: 'users' }), post) },
      },
    })
    const post = await api.service('posts').get(1)

    await server.service('users').patch(1, { name: 'Anna' })

    await expect.poll(() => post.author.name).toBe('Anna')
    expect(Object.keys(post)).toEqual(['id', 'title'])
    expect(api.pushToStore([{ id: 1 }], 'users')[0]).toBe(post.author)
  })
})
