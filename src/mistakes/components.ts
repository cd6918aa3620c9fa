/** Mistakes in the attributes of a component. A renderless one drops those that are no prop without a word. */
import { camelize, getCurrentInstance } from 'vue'
import { hasOwn, mapValues } from '../support/objects.js'
import { advise } from './advise.js'
import { anything, checkOptions } from './options.js'

const IN_QUERY = 'Put it in :query, as in { done: false, $sort: { id: 1 }, $limit: 10 }.'
const AS_ITEM = 'Pass the record as :item, and bind the inputs to what the slot gives.'

const FOR_LISTS = { limit: IN_QUERY, skip: IN_QUERY, sort: IN_QUERY, filter: IN_QUERY, where: IN_QUERY }
const FOR_FORMS = { modelValue: AS_ITEM, record: AS_ITEM }

const MISPLACED: Record<string, Record<string, string>> = {
  FeathersFind: { ...FOR_LISTS, paginateOn: "Leave it out, or write local for the store's matches." },
  FeathersCount: FOR_LISTS,
  FeathersFormWrapper: { ...FOR_FORMS, debounce: 'Write "autosave".' },
  FeathersInputWrapper: FOR_FORMS,
}

/** A component needs one of these, though its value may be `undefined` while it loads. */
const NEEDED: Record<string, { props: string[]; cure: string }> = {
  FeathersGet: { props: ['id'], cure: 'Pass the :id of the record.' },
  FeathersInputWrapper: { props: ['item'], cure: 'Pass the record as :item.' },
  FeathersFormWrapper: {
    props: ['item', 'service'],
    cure: 'Pass :item to edit a record, or service to create one.',
  },
}

/** Call in the component's set-up. */
export function checkAttributes(): void {
  const { type, attrs, props, vnode, appContext } = getCurrentInstance()!
  const name = type.name!
  const given = Object.fromEntries(Object.entries(attrs).map(([key, value]) => [camelize(key), value]))
  const rules = mapValues(props, () => anything)
  checkOptions(appContext, given, { subject: `<${name}>`, rules, misplaced: MISPLACED[name] })

  const needed = NEEDED[name]
  if (needed && !needed.props.some((prop) => hasOwn(vnode.props ?? {}, prop)))
    advise(
      appContext,
      `<${name}> has no ${needed.props.join(' and no ')}, so it shows nothing. ${needed.cure}`,
    )
}
