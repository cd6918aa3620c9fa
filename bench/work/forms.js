/** A table in which each row is a form: an input, and a button that is enabled once there is something to save. */
import { deepStrictEqual } from 'node:assert'
import { FeathersFormWrapper } from 'feathers-pinia-kit'
import { computed, h, nextTick, reactive, watch } from 'vue'
import { timed, usedHeap } from '../clock.js'
import { connect } from './clients.js'
import { mount } from './page.js'

const rowOf = (_, id) => ({ id, title: `Task ${id}`, done: false, rank: id, note: '' })

/** As an app would do by hand: a copy that follows its row, and a comparison of the two. */
const PlainForm = {
  props: ['item'],
  setup(props, { slots }) {
    const clone = reactive({ ...props.item })
    const isDirty = computed(() => Object.keys(clone).some((field) => clone[field] !== props.item[field]))
    const submit = () => Object.assign(props.item, clone)
    watch(
      () => ({ ...props.item }),
      (item) => Object.assign(clone, item),
    )
    return () => slots.default({ clone, isDirty: isDirty.value, submit })
  },
}

const controls = ({ clone, isDirty, submit }) => [
  h('input', { value: clone.title, onInput: (text) => (clone.title = text) }),
  h('button', { disabled: !isDirty, onClick: submit }),
]

export async function measure(subject, size) {
  const data = Array.from({ length: size }, rowOf)
  const [Form, rows] =
    subject === 'kit' ? [FeathersFormWrapper, await connect('kit').load(data)] : [PlainForm, reactive(data)]
  const page = { render: () => rows.map((item) => h(Form, { key: item.id, item }, controls)) }
  let find
  const heapBefore = await usedHeap()
  const time = await timed(async () => {
    find = mount(page)
    await nextTick()
  })
  const heap = ((await usedHeap()) - heapBefore) / size

  const edited = size >> 1
  find('input')[edited].onInput('Edited')
  await nextTick()
  deepStrictEqual(
    find('input').map(({ value }) => value),
    data.map(({ id, title }) => (id === edited ? 'Edited' : title)),
  )
  deepStrictEqual(
    find('button').flatMap(({ disabled }, at) => (disabled ? [] : at)),
    [edited],
  )
  deepStrictEqual(rows[edited].title, `Task ${edited}`)
  return { mount: time, heap }
}
