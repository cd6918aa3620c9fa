// The tests share one server and run in order. The first count the 42 sample orders, which later ones change.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import authentication, { MemoryStorage } from '@feathersjs/authentication-client'
import { feathers } from '@feathersjs/feathers'
import socketio from '@feathersjs/socketio-client'
import { io } from 'socket.io-client'
import { afterAll, afterEach, describe, expect, it, onTestFinished } from 'vitest'
import { seriousFindings } from '../browser/support/accessibility.js'
import { useBrowser, type OpenOptions } from '../browser/support/browser.js'
import { installExample } from './example-app.js'
import { PASSWORD, screensOf, switchableSocket } from './screens.js'

const DEMO = 'demo@example.com'
const WAREHOUSE = 'warehouse@example.com'
const PDF = Buffer.from('%PDF-1.7\nA delivery note')
const LIMIT = 2 * 1024 * 1024

const example = await installExample()
afterAll(example.remove)
await example.start()
const browser = await useBrowser()

// These run one by one beside the browser's tests, which spend much of their time waiting.
const componentTest = example.npm('test')
const typeCheck = Promise.allSettled([componentTest]).then(() => example.npm('run', 'typecheck'))
const build = Promise.allSettled([typeCheck]).then(() => example.npm('run', 'build'))
const scripts = Promise.allSettled([build])
afterAll(async () => void (await scripts))

afterEach(() => expect(example.errors, "the server's errors").toBe(''))

async function open(path: string, options?: OpenOptions) {
  const viewport = { width: 1440, height: 900 }
  const page = await browser.open('about:blank', { viewport, reducedMotion: 'reduce', ...options })
  const socket = await switchableSocket(page)
  // The router and Vuetify warn too.
  const warnings: string[] = []
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  onTestFinished(() => expect(warnings).toEqual([]))
  await page.goto(example.url + path)
  return { ...screensOf(page), socket }
}

async function openAs(email: string, path: string, options?: OpenOptions) {
  const user = await open(path, options)
  await user.enterAccount(email)
  await user.button('Sign out').waitFor()
  return user
}

const openAsBoth = (path: string) => Promise.all([openAs(DEMO, path), openAs(WAREHOUSE, path)])

/** A plain Feathers client, for what the screens would not let a user send. */
async function connect(email?: string) {
  const socket = io(example.url, { transports: ['websocket'], forceNew: true })
  onTestFinished(() => void socket.close())
  const transport = socketio(socket)
  const client = feathers<any>()
    .configure(transport)
    .configure(authentication({ storage: new MemoryStorage() }))
  client.use('attachments', transport.service('attachments'), { methods: ['find', 'create', 'download'] })
  if (email) await client.authenticate({ strategy: 'local', email, password: PASSWORD })
  return client
}

describe('in the browser', () => {
  it('signs up, in and out, and returns to the URL that was wanted', async () => {
    const wanted = '/orders?status=draft&sort=total'
    const user = await open(wanted)
    await user.enterAccount(DEMO, 'not the password')
    await user.sees('Wrong email or password')
    expect(await seriousFindings(user.page.locator('body'))).toEqual([])

    await user.follow('Create an account')
    await user.button('Sign up').waitFor()
    await user.enterAccount('kitchen', 'short')
    await user.sees('Enter an email address')
    await user.sees('Use 8 characters or more')
    await user.enterAccount('Demo@example.com')
    await user.sees('This address has an account already')
    await user.enterAccount('Kitchen@example.com')
    await user.sees('5 orders')
    expect(user.path()).toBe(wanted)

    await user.page.reload()
    await user.sees('kitchen@example.com')
    await user.sees('5 orders')
    expect(user.path()).toBe(wanted)

    await user.visit('/orders/1')
    await user.input('Notes').fill('Not saved')
    await user.press('Sign out')
    await user.press('Stay')
    expect(await user.input('Notes').inputValue()).toBe('Not saved')
    await user.press('Sign out')
    await user.press('Sign out anyway')
    await user.enterAccount(DEMO)
    await user.sees('All changes saved')
    expect(user.path()).toBe('/orders/1')
    expect(await user.input('Notes').inputValue()).toBe('')

    // With nothing unsaved it does not ask. Nor does a refused sign-up count as unsaved.
    await user.press('Sign out')
    await user.button('Sign in').waitFor()
    await user.visit('/sign-up?next=//elsewhere.invalid')
    await user.button('Sign up').waitFor()
    await user.enterAccount(DEMO)
    await user.sees('This address has an account already')
    await user.follow('Sign in')
    await user.press('Sign in')
    await user.sees('42 orders')
    expect(user.path()).toBe('/orders')
    await user.press('Sign out')
    await user.button('Sign in').waitFor()
  })

  it("keeps the table's search, filters, sort and page in the URL", async () => {
    const user = await openAs(DEMO, '/orders?sort=title&order=asc&page=2')
    const firstTitle = async () => (await user.titles())[0]
    await expect.poll(firstTitle).toBe('Cups and plates for the campus')
    await user.sees('Riverside Ceramics')
    expect(await seriousFindings(user.page.locator('main'))).toEqual([])

    await user.input('Search').pressSequentially('COFFEE')
    await user.sees('7 orders')
    expect(user.path()).toBe('/orders?search=COFFEE&sort=title&order=asc')
    await user.page.goBack()
    await expect.poll(firstTitle).toBe('Cups and plates for the campus')
    expect(await user.input('Search').inputValue()).toBe('')

    await user.press('Next page')
    await expect.poll(user.path).toBe('/orders?sort=title&order=asc&page=3')
    await user.page.getByRole('columnheader', { name: 'Order' }).click()
    await expect.poll(firstTitle).toBe('Takeaway packaging for the station')
    await user.choose('Supplier', 'Harbour Roastery')
    await user.choose('Status', 'Draft')
    await expect.poll(user.titles).toEqual(['Coffee beans for the station', 'Coffee beans for the campus'])
    const filtered = '/orders?status=draft&supplier=1&sort=title'
    expect(user.path()).toBe(filtered)

    await user.follow('Coffee beans for the station')
    await user.follow('All orders')
    await expect.poll(user.path).toBe(filtered)

    await user.visit('/orders?page=99')
    await expect.poll(user.titles).toEqual(['Milk and butter for the station', 'Coffee beans for Old Town'])
    for (const junk of [
      'page=-1&sort=password&order=up&status=lost&supplier=x',
      'page=1e99&supplier=99999999999&search=%00',
      'page&supplier&search=a&search=b&status[$ne]=draft',
    ]) {
      await user.visit('/orders?search=nothing')
      await user.sees('No order matches.')
      await user.visit(`/orders?${junk}`)
      await expect.poll(firstTitle).toBe('Loose tea for the pier')
      await user.sees('42 orders')
    }
    for (const path of ['/orders/999', '/orders/0', '/orders/99999999999', '/nowhere']) {
      await user.visit(path)
      await user.sees('There is nothing here')
      await user.follow('See all orders')
      await user.sees('42 orders')
    }
  })

  it('validates and creates an order, which another user then finds by its % and _', async () => {
    const [author, reader] = await openAsBoth('/orders')
    await reader.input('Search').fill('%')
    await reader.sees('No order matches.')

    await author.follow('New order')
    await author.press('Save')
    for (const message of [
      'Give the order a title',
      'Choose a supplier',
      'Choose a day',
      'Name the product',
    ]) {
      await author.sees(message)
    }
    expect(await seriousFindings(author.page.locator('main'))).toEqual([])
    await author.input('Title').fill('100% arabica, lot_7\\b')
    await author.choose('Supplier', 'Harbour Roastery')
    await author.sees('Ships from Hamburg')
    await author.input('Due').fill('2030-01-05')
    await author.press('Add line')
    await author.line(2, 'Product').fill('Espresso blend')
    await author.line(2, 'Quantity').fill('0')
    await author.line(2, 'Price').pressSequentially('18.05')
    await author.sees('Order 1 or more')
    await author.line(2, 'Quantity').fill('3')
    await author.button('Remove line').first().click()

    await author.page.reload()
    await author.sees('Total €54.15')
    await author.save()
    await expect.poll(author.path).toBe('/orders/43')

    await reader.page
      .getByRole('row', { name: /43 100% arabica.* Harbour Roastery Draft Jan 5, 2030 €54.15/ })
      .waitFor()
    for (const text of ['_', '\\', 'lot_7']) {
      await reader.input('Search').fill('1_0')
      await reader.sees('No order matches.')
      await reader.input('Search').fill(text)
      await expect.poll(reader.titles).toEqual(['100% arabica, lot_7\\b'])
    }

    await author.follow('All orders')
    await author.follow('New order')
    expect(await author.input('Title').inputValue()).toBe('')
  })

  it("merges two users' edits, shows their conflicts, and shares their files", async () => {
    const [first, second] = await openAsBoth('/orders/2')
    await second.input('Title').fill('Dairy, second')
    await second.line(1, 'Quantity').fill('77')
    await second.line(2, 'Price').fill('2')
    await first.input('Title').fill('Dairy, first')
    await first.line(2, 'Price').fill('1')
    await first.line(3, 'Quantity').fill('88')
    await first.save()

    const conflict = (subject: string) => second.page.getByRole('alert').filter({ hasText: subject })
    expect(await conflict('the title').innerText()).toContain(
      'They have Dairy, first and you have Dairy, second',
    )
    expect(await second.line(3, 'Quantity').inputValue()).toBe('88')
    expect(await second.button('Save').isDisabled()).toBe(true)
    await conflict('the title').getByRole('button', { name: 'Keep mine' }).click()
    await conflict('the price of line 2').getByRole('button', { name: 'Take theirs' }).click()
    await second.save()
    await expect.poll(() => first.input('Title').inputValue()).toBe('Dairy, second')
    expect(await first.line(1, 'Quantity').inputValue()).toBe('77')
    expect(await first.line(2, 'Price').inputValue()).toBe('1')

    await first.attach('page.html', 'text/html', Buffer.from('<p>'))
    await first.sees('Choose a PDF, PNG or JPEG file')
    await first.attach('large.pdf', 'application/pdf', Buffer.concat([PDF], LIMIT + 1))
    await first.sees('Choose a file of 2 MB at most')
    await first.attach('disguised.png', 'image/png', Buffer.from('<p>'))
    await first.sees('A file was not attached. Choose a PDF')
    await first.press('Discard')
    const largest = Buffer.concat([PDF], LIMIT)
    await first.attach('<b>Café note?.pdf', 'application/pdf', largest)

    const [download] = await Promise.all([
      second.page.waitForEvent('download'),
      second.follow('b Café note.pdf'),
    ])
    expect(download.suggestedFilename()).toBe('b Café note.pdf')
    expect(readFileSync(await download.path()).equals(largest)).toBe(true)
    expect(await first.page.getByRole('listitem').allInnerTexts()).toEqual(['b Café note.pdf\n2048 kB'])
    await second.press('Delete b Café note.pdf')
    await first.seesNo('b Café note.pdf')
  })

  it('deletes the selected orders, unless that is undone', async () => {
    const [user, other] = await openAsBoth('/orders?supplier=4')
    await user.sees('7 orders')
    const all = await user.titles()

    await user.input('Select all').click()
    await user.press('Delete 7')
    await user.sees('7 orders deleted')
    expect(await user.titles()).toEqual([])
    await user.press('Undo')
    await expect.poll(user.titles).toEqual(all)

    await other.follow(all[0])
    await other.input('Notes').fill('Still typing')
    await user.input('Select order 40').click()
    await user.input('Select order 34').click()
    await user.press('Delete 2')
    await other.sees('Someone has deleted this order')
    expect(await other.input('Notes').inputValue()).toBe('Still typing')

    // The undone deletes would have left before these.
    await other.follow('All orders')
    await expect.poll(other.titles).toEqual(all.slice(2))
    await user.sees('5 orders')
    await user.seesNo('Undo')
  })

  it('keeps what is saved offline across a reload, and overwrites no edit that was made meanwhile', async () => {
    const [user, other] = await openAsBoth('/orders?supplier=3')
    await user.follow('Cups and plates for the airport')
    await other.follow('Cups and plates for the airport')
    await user.sees('All changes saved')
    await user.socket.cut()
    await user.sees('You are offline.')

    await user.input('Notes').fill('Written offline')
    await user.press('Save')
    await user.attach('offline.pdf', 'application/pdf', PDF)
    await user.sees('Uploading offline.pdf')
    await user.follow('All orders')
    await user.follow('Cups and plates for the museum')
    await user.input('Title').fill('Renamed offline')
    await user.press('Save')
    await user.sees('3 changes will be sent')
    await (await connect(WAREHOUSE)).service('orders').patch(33, { title: 'Renamed online' })

    await user.page.reload()
    await user.sees('3 changes will be sent')
    user.socket.restore()
    await user.seesNo('You are offline.')
    await other.sees('offline.pdf')
    expect(await other.input('Notes').inputValue()).toBe('Written offline')

    await user.sees('Order 33 was not saved.')
    await user.sees('They have Renamed online and you have Renamed offline')
    expect(await user.input('Title').inputValue()).toBe('Renamed online')
    await user.press('Overwrite')
    await user.seesNo('was not saved')
    await other.follow('All orders')
    await other.sees('Renamed offline')
  })

  it('has the devtools panel, which shows the open list', async () => {
    const user = await openAs(DEMO, '/orders?status=draft')
    await user.press('Feathers devtools')
    const panel = user.page.getByRole('region', { name: 'Feathers devtools' })
    await expect.poll(() => panel.innerText()).toMatch(/orders.*draft/s)
  })

  it('fits a phone', async () => {
    const user = await openAs(DEMO, '/orders', { viewport: { width: 360, height: 740 } })
    const overflowing = () =>
      user.page.$$eval('html, .v-table__wrapper, .v-card', (boxes) =>
        boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className),
      )
    await user.sees('Loose tea for the pier')
    expect(await overflowing()).toEqual([])
    await user.input('Select order 42').click()
    await user.press('Delete 1')
    await user.press('Undo')
    await user.follow('Loose tea for the pier')
    await user.sees('Ships from Trieste')
    expect(await overflowing()).toEqual([])
  })
})

describe('the server', () => {
  it('gives a guest no record, file or event', async () => {
    const [guest, user] = await Promise.all([connect(), connect(DEMO)])
    const heard: string[] = []
    guest.io.onAny((name: string) => heard.push(name))
    const { id } = await user.service('attachments').create({ orderId: 1, name: 'a.pdf', content: PDF })

    for (const call of [
      () => guest.service('orders').find(),
      () => guest.service('orders').remove(1),
      () => guest.service('suppliers').find(),
      () => guest.service('users').get(1),
      () => guest.service('attachments').create({ orderId: 1, name: 'a.pdf', content: PDF }),
      () => guest.service('attachments').download({ id }),
    ]) {
      await expect(call()).rejects.toMatchObject({ code: 401 })
    }
    expect(heard).toEqual([])
  })

  it('sends no event to a user who has signed out', async () => {
    const [leaver, user] = await Promise.all([connect(WAREHOUSE), connect(DEMO)])
    const heard: string[] = []
    leaver.service('orders').on('patched', ({ notes }: { notes: string }) => heard.push(notes))
    await user.service('orders').patch(1, { notes: 'Before' })
    await leaver.logout()
    await user.service('orders').patch(1, { notes: 'After' })
    // An event would have come before this answer.
    await expect(leaver.service('orders').get(1)).rejects.toMatchObject({ code: 401 })
    expect(heard).toEqual(['Before'])
  })

  it("shows no password and no other user's account", async () => {
    const user = await connect(DEMO)
    const account = { id: 1, email: DEMO }
    expect((await user.get('authentication')).user).toEqual(account)
    expect(await user.service('users').get(1)).toEqual(account)
    await expect(user.service('users').get(2)).rejects.toMatchObject({ code: 404 })
    const anyone = { strategy: 'local', email: { $ne: '' }, password: PASSWORD }
    await expect((await connect()).authenticate(anyone)).rejects.toMatchObject({ code: 400 })
  })

  it('checks orders and files itself', async () => {
    const user = await connect(DEMO)
    const orders = user.service('orders')
    const upload = (name: string, content: unknown) =>
      user.service('attachments').create({ orderId: 1, name, content })

    await expect(orders.patch(1, { lines: [] })).rejects.toThrow('Add at least one line')
    await expect(orders.patch(1, { supplierId: 99 })).rejects.toThrow('There is no such supplier')
    await expect(orders.find({ query: { notes: 'x' } })).rejects.toMatchObject({ code: 400 })
    for (const data of [{}, { title: 'a\0b' }, [{ title: 'Many' }]]) {
      await expect(orders.patch(1, data)).rejects.toMatchObject({ code: 400 })
    }
    await expect(orders.get('abc')).rejects.toMatchObject({
      code: 404,
      message: 'The database refused this request',
    })
    await expect(orders.remove(null)).rejects.toMatchObject({ code: 405 })
    expect((await orders.patch(1, { notes: 'Urgent', total: 1 })).total).toBe(290)

    await expect(upload('large.pdf', Buffer.concat([PDF], LIMIT + 1))).rejects.toThrow('2 MB at most')
    await expect(upload('text.pdf', '%PDF-')).rejects.toMatchObject({ code: 400 })
    expect(await upload('../../Q1 quote?.exe', PDF)).toEqual({
      id: expect.any(Number),
      orderId: 1,
      name: 'Q1 quote.pdf',
      type: 'application/pdf',
      size: PDF.length,
    })
    expect((await upload('C:\\..\\..', PDF)).name).toBe('file.pdf')

    const attach = (orderId: number) =>
      user.service('attachments').create({ orderId, name: 'a', content: PDF })
    await expect(attach(999)).rejects.toMatchObject({ code: 404 })
    for (let count = 0; count < 10; count++) await attach(5)
    await expect(attach(5)).rejects.toThrow('10 files at most')
  })

  it('does not serve its data folder', async () => {
    const file = join(example.dataFolder, 'secret')
    const secret = readFileSync(file, 'utf8')
    expect(secret).toHaveLength(64)
    for (const path of ['/test-data/secret', `/@fs${file}`]) {
      expect(await (await fetch(example.url + path)).text()).not.toContain(secret)
    }
    // Vite reports each refusal.
    await expect.poll(() => example.errors.match(/outside of Vite serving allow list/g)).toHaveLength(2)
    example.errors = ''
  })
})

describe('its scripts', () => {
  it('pass the component test', async () => {
    const { stdout, stderr } = await componentTest
    expect(stdout).toMatch(/Tests.*\d passed/)
    expect(stderr).toBe('')
  })

  it('pass the type check', async () => {
    expect((await typeCheck).stdout).not.toContain('error')
  })

  it('serve a build, with the same data and the same sign-in', async () => {
    const { accessToken } = await (await connect(DEMO)).get('authentication')
    await Promise.all([example.stop(), build])
    await example.start('serve')

    const origins = [{ origin: example.url, localStorage: [{ name: 'feathers-jwt', value: accessToken }] }]
    const user = await open('/orders?search=renamed', { storageState: { cookies: [], origins } })
    await user.follow('Renamed offline')
    await user.sees('Ships from Porto')
    expect(await user.button('Feathers devtools').count()).toBe(0)
  })
})
