/** Which messages a form shows, and at which paths, now that its input has changed and its items have moved. */
import { fromKeyedPath, toKeyedPath } from '../../src/engine/editing.js'
import { equal } from '../../src/support/equal.js'
import { isEmpty, valueAt } from '../../src/support/objects.js'
import type { AnyData } from '../../src/support/types.js'
import { isSchemaError } from '../field-errors.js'
import type { Session } from '../form-session.js'
import type { FormSettings } from '../form-types.js'
import type { CheckSettings, Findings } from './checks.js'
import type { Marks } from './marks.js'

export interface MessageSettings {
  validateOn: FormSettings['validateOn']
  /** Read only if the schema has to run. */
  check(): [settings: CheckSettings, extras: AnyData]
}

/** The path in `to` of what is at a path in `from`, if its items are there. */
function translate(path: string[], from: AnyData, to: AnyData): string[] | undefined {
  // An app may have replaced the items with copies, which have other keys.
  return fromKeyedPath(to, toKeyedPath(from, path)) ?? (equal(from[path[0]], to[path[0]]) ? path : undefined)
}

/** The messages that `isShown` accepts, at the paths that their fields have in the clone. */
function place(
  findings: Findings | undefined,
  clone: AnyData,
  isShown: (path: string[], checkedValue: unknown) => unknown,
): Record<string, string> {
  const { messages = {}, values = {} } = findings ?? {}
  const placed = Object.entries(messages).flatMap(([name, message]) => {
    const path = translate(name.split('.'), values, clone)
    return path && isShown(path, valueAt(values, name.split('.'))) ? [[path.join('.'), message]] : []
  })
  return Object.fromEntries(placed)
}

/** Only the server can say whether another value would do, so its message goes when the field changes. */
function serverMessages({ failure, clone }: Session) {
  const findings = isSchemaError(failure.value?.error) ? undefined : failure.value
  return place(findings, clone, (path, refused) => equal(refused, valueAt(clone, path)))
}

function schemaMessages(
  { failure, checks, clone }: Session,
  marks: Marks,
  { validateOn, check }: MessageSettings,
) {
  const hasFailedOnFields = !!failure.value && !isEmpty(failure.value.messages)
  const submitted = checks().refused.value ?? (hasFailedOnFields ? failure.value!.values : undefined)
  const isOnInput = validateOn === 'input'
  if (!submitted && !isOnInput && !(validateOn === 'blur' && marks.hasLeftAny())) return {}
  const [settings, extras] = check()
  if (!settings.schema) return {}
  if (isOnInput) marks.noteChanges()

  function wasSubmitted(path: string[]) {
    const then = submitted && translate(path, clone, submitted)
    const parent = then && valueAt(submitted, then.slice(0, -1))
    // An item that is no object has no key, and is new if the array has grown to hold it.
    return then && !(Array.isArray(parent) && Number(then.at(-1)) >= parent.length)
  }
  const isShown = (path: string[]) =>
    wasSubmitted(path) || marks.hasLeft(path) || (isOnInput && marks.hasChanged(path))
  return place(checks().follow(settings, extras), clone, isShown)
}

export function messagesToShow(
  session: Session,
  marks: Marks,
  settings: MessageSettings,
): Record<string, string> {
  return { ...schemaMessages(session, marks, settings), ...serverMessages(session) }
}
