/** Typing in an order's form, which shows whether it is dirty and saves itself after a pause. */
import { deepStrictEqual } from 'node:assert'
import { clearTimeout, setTimeout } from 'node:timers'
import { useForm } from 'feathers-pinia-kit'
import { computed, h, nextTick, reactive, watch } from 'vue'
import { timed } from '../clock.js'
import { connect } from './clients.js'
import { mount } from './page.js'

/** Longer than a run, so no save is timed. */
const PAUSE_MS = 600_000
const ROUNDS = 15
const KEYS_PER_ROUND = 200
const ROUND_BUDGET_MS = 20

const lineOf = (_, id) => ({ id, product: `Product ${id}`, quantity: 1, price: 9.5 })
const orderOf = (lineCount) => ({ id: 0, title: 'Order', lines: Array.from({ length: lineCount }, lineOf) })

/** As an app would do by hand: a copy, compared as text, and a deep watcher that puts off the save. */
function usePlainForm(order) {
  const saved = JSON.stringify(order)
  const clone = reactive(JSON.parse(saved))
  let timer
  watch(clone, () => {
    clearTimeout(timer)
    timer = setTimeout(() => Object.assign(order, clone), PAUSE_MS)
  })
  return { clone: { value: clone }, isDirty: computed(() => JSON.stringify(clone) !== saved) }
}

/** The form is in a row of a list of 100, which would keep that row for it. */
async function pageOf(subject, order) {
  const others = Array.from({ length: 99 }, (_, at) => ({ id: at + 1, title: 'Other' }))
  const { service, load } = connect('kit')
  const [record] = subject === 'kit' ? await load([order, ...others]) : [order]
  const Form = {
    setup() {
      const { clone, isDirty } =
        subject === 'kit' ? useForm(record, { autosave: PAUSE_MS }) : usePlainForm(record)
      const input = (target, key) =>
        h('input', { value: target[key], onInput: (text) => (target[key] = text) })
      return () => {
        const { lines } = clone.value
        const inputs = [input(clone.value, 'title'), input(lines[lines.length >> 1], 'product')]
        return h('form', [...inputs, h('output', String(isDirty.value))])
      }
    },
  }
  return {
    setup() {
      if (subject !== 'kit') return () => h(Form)
      const list = service.useFind({ query: { $limit: 100 } })
      return () => list.data.map(({ id, title }) => (id ? h('p', title) : h(Form)))
    },
  }
}

/** The median round's time for one key. The first rounds warm the code up. */
async function timeTyping(input, output) {
  const original = input.value
  const times = []
  let text
  for (let round = 0; round < ROUNDS; round++) {
    const keyCount = round ? Math.min(KEYS_PER_ROUND, Math.ceil(ROUND_BUDGET_MS / times.at(-1))) : 1
    const time = await timed(async () => {
      for (let key = 0; key < keyCount; key++) {
        input.onInput((text = `Typed ${round} ${key}`))
        await nextTick()
      }
    })
    times.push(time / keyCount)
    if (round > 1 && times.at(-1) > ROUND_BUDGET_MS) break
  }
  deepStrictEqual([input.value, output.text], [text, 'true'])
  input.onInput(original)
  await nextTick()
  deepStrictEqual([input.value, output.text], [original, 'false'])
  return times.sort((a, b) => a - b)[times.length >> 1]
}

export async function measure(subject, size) {
  const page = await pageOf(subject, orderOf(size))
  let find
  const open = await timed(async () => {
    find = mount(page)
    await nextTick()
  })
  const [[title, line], [output]] = [find('input'), find('output')]
  return { open, title: await timeTyping(title, output), line: await timeTyping(line, output) }
}
