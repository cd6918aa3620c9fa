import { mount } from '@vue/test-utils'
import { FeathersFormWrapper, FeathersInputWrapper } from 'feathers-pinia-kit'
import { onTestFinished } from 'vitest'
import { settle } from '../support/settle.js'
import { setUp } from './support.js'

export const lines = [
  { id: 1, name: 'Tea', qty: 1 },
  { id: 2, name: 'Milk', qty: 2 },
  { id: 3, name: 'Rice', qty: 3 },
]

/** The first task, with more fields. */
export async function setUpWith(fields: object, options?: object) {
  const context = await setUp(options)
  await context.editRemotely(fields)
  context.calls.length = 0
  return context
}

/** Mounts a template in the document. Its slot passes its props to `expose`, and `form()` gives them. */
export function render(template: string, data: object) {
  let slotProps: any
  const page = mount(
    {
      components: { FeathersFormWrapper, FeathersInputWrapper },
      setup: () => ({ ...data, expose: (given: unknown) => void (slotProps = given) }),
      template: `<div>${template}</div>`,
    },
    { attachTo: document.body },
  )
  onTestFinished(() => page.unmount())
  const input = (name: string) => page.get<HTMLInputElement>(`[name="${name}"]`)
  return {
    page,
    input,
    form: () => slotProps,
    async type(name: string, text: string) {
      await input(name).setValue(text)
      await settle()
    },
  }
}

/** A form on `item`, whose slot props are `f`. */
export const renderForm = (item: unknown, inputs: string, props: object = {}) =>
  render(
    `<FeathersFormWrapper :item="item" v-bind="props" v-slot="f">{{ expose(f) }}${inputs}</FeathersFormWrapper>`,
    {
      item,
      props,
    },
  )
