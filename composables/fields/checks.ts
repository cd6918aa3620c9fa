/** Runs a form's schema: for a save, for `validate`, and again as the input changes. */
import { shallowRef, toRaw } from 'vue'
import { snapshot, withItemKeys, type Editing } from '../../src/engine/editing.js'
import { noop } from '../../src/support/diagnostics.js'
import { equal } from '../../src/support/equal.js'
import { isThenable } from '../../src/support/objects.js'
import type { AnyData } from '../../src/support/types.js'
import { messagesOf, type Validation } from '../field-errors.js'
import type { FormSettings } from '../form-types.js'
import { withCleared, withOutput } from './sent-values.js'

export type CheckSettings = Pick<FormSettings, 'schema' | 'parse' | 'cleared'>

/** Messages by dotted path, and the values that those paths lead into. */
export interface Findings {
  messages: Record<string, string>
  values: AnyData
}

/** The values that a schema has let through, and what it made of them. */
export interface Passed {
  values: AnyData
  output: unknown
}

/** One run of the schema. */
export interface Check {
  schema: FormSettings['schema']
  /** What the save's params lay over the clone. */
  extras: AnyData
  /** What the schema was given. */
  values: AnyData
  outcome: Validation | PromiseLike<Validation>
}

export function createChecks(editing: Editing) {
  /** The values of the latest submit or `validate`, if the schema refused them. */
  const refused = shallowRef<AnyData>()
  /** Counts the asynchronous answers, for those who follow the findings. */
  const answers = shallowRef(0)
  let latest: Check | undefined
  let latestAsked: Check | undefined
  let findings: Findings | undefined

  const clear = (data: AnyData, { cleared }: CheckSettings) =>
    cleared ? withCleared(data, editing.isNew() ? {} : editing.baseline(), cleared) : data
  const valuesFor = (settings: CheckSettings, extras: AnyData) =>
    withItemKeys(editing.clone, { ...clear(editing.input(), settings), ...snapshot(extras) })

  function whenAnswered({ outcome }: Check, take: (validation: Validation) => void) {
    if (!isThenable(outcome)) return take(outcome)
    // A save reports a schema that throws. Meanwhile the last findings stand.
    outcome.then((validation) => {
      take(validation)
      answers.value++
    }, noop)
  }

  function start({ schema }: CheckSettings, extras: AnyData, values: AnyData): Check {
    // A schema may not work through a reactive proxy.
    const check = { schema, extras, values, outcome: toRaw(schema!)['~standard'].validate(values) }
    latest = check
    whenAnswered(check, (validation) => {
      if (latest === check) findings = { messages: messagesOf(validation), values }
    })
    return check
  }

  return {
    refused,

    /** A check that the user has asked for. Its messages show on every field. */
    run(settings: CheckSettings, extras: AnyData): Check {
      const check = start(settings, extras, valuesFor(settings, extras))
      latestAsked = check
      whenAnswered(check, ({ issues }) => {
        if (latestAsked === check) refused.value = issues && check.values
      })
      return check
    },

    /** The findings on the input as it is, or those before while a slow schema is at work. Reactive. */
    follow(settings: CheckSettings, formExtras: AnyData): Findings | undefined {
      void answers.value
      snapshot(editing.track().clone)
      const extras = (refused.value && latestAsked?.extras) ?? formExtras
      const values = valuesFor(settings, extras)
      if (latest && latest.schema === settings.schema && equal(latest.values, values)) {
        // Equal items may have changed places, and taken their keys along.
        return findings?.values === latest.values ? { ...findings, values } : findings
      }
      try {
        start(settings, extras, values)
      } catch {
        // This runs during a render. The next save reports the error.
      }
      return findings
    },

    /** Converts what a save sends. */
    converter: (settings: CheckSettings, passed?: Passed) => (data: AnyData, isWhole: boolean) => {
      const cleared = clear(data, settings)
      return settings.parse && passed ? withOutput(cleared, passed.values, passed.output, isWhole) : cleared
    },

    reset() {
      refused.value = latest = latestAsked = findings = undefined
    },
  }
}
