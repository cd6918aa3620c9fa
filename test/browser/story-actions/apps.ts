import { expect } from 'vitest'
import { password, posts } from '../../../stories/support/server/records.js'
import { asSomeoneElse, demoUser, listed, press, sent, type StoryActions } from '../support/demo.js'

const postsOf = (id: number) =>
  posts
    .filter(({ userId }) => userId === id)
    .map(({ title }) => title)
    .reverse()

export const appActions: StoryActions = {
  async 'signing-in'(page) {
    const you = demoUser(page, 'You')
    const shown = () => listed(you, 'Your posts')
    await you.getByLabel('Password').fill('wrong')
    await press(you, 'Sign in')
    expect(await you.getByRole('alert').textContent()).toBe('Invalid login')

    await you.getByLabel('Password').fill(password)
    await press(you, 'Sign in')
    await you.getByLabel('New post').fill('Hello')
    await press(you, 'Post')
    await expect.poll(shown).toEqual(['Hello', ...postsOf(1)])

    await press(you, 'Sign out')
    await you.getByLabel('Email').fill('bob@example.com')
    await press(you, 'Sign in')
    await you.getByText('Signed in as Bob').waitFor()
    await expect.poll(shown).toEqual(postsOf(2))
  },

  async 'post-authors'(page) {
    const you = demoUser(page, 'You')
    const bylines = () => you.getByRole('list', { name: 'Posts' }).locator('.muted').allInnerTexts()
    await expect.poll(bylines).toEqual(Array(3).fill(['Bob, 3 posts', 'Alice, 3 posts']).flat())
    expect(await sent(you, 'find users')).toHaveLength(1)
    expect(await sent(you, 'get')).toEqual([])

    await asSomeoneElse(page, 'Post as Bob')
    await asSomeoneElse(page, 'Rename Alice')
    await expect.poll(async () => (await bylines()).slice(1, 3)).toEqual(['Bob, 4 posts', 'Alicia, 3 posts'])
  },
}
