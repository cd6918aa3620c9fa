// @vitest-environment happy-dom
import { beforeEach, expect, it } from 'vitest'
import { accounts, useTestServer } from '../support/server.js'
import { address, openApp } from './support/app.js'

const TOKEN_KEY = 'feathers-jwt'
const SIGNED_IN = [`Signed in as ${accounts.alice.email}`]

const server = await useTestServer()
beforeEach(() => localStorage.clear())

async function open(path: string) {
  const app = await openApp({ page: 'docs/auth.md', heading: 'Show the user, and sign out', server }, path)
  const expectForm = () => expect.poll(() => app.texts('button')).toEqual(['Sign in'])
  return {
    ...app,
    expectForm,
    expectSignedIn: () => expect.poll(() => app.texts('p')).toEqual(SIGNED_IN),
    async signIn(password = accounts.alice.password) {
      await expectForm()
      await app.screen.get('[type=email]').setValue(accounts.alice.email)
      await app.screen.get('[type=password]').setValue(password)
      await app.screen.get('form').trigger('submit')
    },
  }
}

it('leads a visitor to the form, shows a refusal, and then returns them to their link', async () => {
  const { signIn, expectForm, expectSignedIn, texts } = await open('/?tab=open')
  await expectForm()
  expect(address()).toBe('/sign-in?next=/?tab=open')
  expect(texts('[role=alert]')).toEqual([])

  await signIn('wrong password')
  await expect.poll(() => texts('[role=alert]')).toEqual(['Invalid login'])
  await signIn()
  await expectSignedIn()
  expect(address()).toBe('/?tab=open')
})

it('keeps the user on their page through a reload', async () => {
  const before = await open('/sign-in')
  await before.signIn()
  await before.expectSignedIn()
  before.close()

  const gate = server.holdRequest({ path: 'authentication' })
  const after = await open('/?tab=open')
  await gate.reached
  expect([address(), after.screen.text()]).toEqual(['/?tab=open', ''])
  gate.release()
  await after.expectSignedIn()
  expect(address()).toBe('/?tab=open')
})

it('signs in with the token of an OAuth redirect, and takes it out of the address', async () => {
  const { expectSignedIn } = await open(`/#access_token=${await server.tokenFor('alice')}`)
  await expectSignedIn()
  expect(location.href).not.toContain('access_token')
})

it('shows a change to the user, and empties the stores on signing out', async () => {
  localStorage.setItem(TOKEN_KEY, await server.tokenFor('alice'))
  const { api, button, texts, expectSignedIn, expectForm } = await open('/')
  await expectSignedIn()
  await server.app.service('users').patch(accounts.alice.id, { email: 'new@example.com' })
  await expect.poll(() => texts('p')).toEqual(['Signed in as new@example.com'])

  await button('Sign out').trigger('click')
  await expectForm()
  expect(api.service('users').store.items).toEqual([])
  expect(localStorage.getItem(TOKEN_KEY)).toBeNull()
})

it('signs out while the server is down', async () => {
  localStorage.setItem(TOKEN_KEY, await server.tokenFor('alice'))
  const { button, expectSignedIn, expectForm } = await open('/')
  await expectSignedIn()
  await server.stop()
  await button('Sign out').trigger('click')
  await expectForm()
})

it('returns to the form when the token expires', async () => {
  const { api, signIn, expectSignedIn, expectForm } = await open('/')
  await signIn()
  await expectSignedIn()
  await api.authenticate({ strategy: 'jwt', accessToken: await server.tokenFor('alice', 2) })
  await expectForm()
  expect(address()).toBe('/sign-in?next=/')
})

it('says that a stored token has expired', async () => {
  localStorage.setItem(TOKEN_KEY, await server.tokenFor('alice', -10))
  const { texts } = await open('/')
  await expect.poll(() => texts('[role=alert]')).toEqual(['The token has expired. Sign in again.'])
})
