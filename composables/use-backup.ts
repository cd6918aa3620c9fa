import { shallowRef, toRef, toValue, watch, type MaybeRefOrGetter, type Ref } from 'vue'
import {
  changesBetween,
  editsBetween,
  idFieldOf,
  isRecord,
  setField,
  snapshot,
  withoutEdits,
} from '../src/engine/editing.js'
import { patchInstance, requireEngine } from '../src/models/instance.js'
import type { DataOf } from '../src/stores/store-types.js'
import { copy } from '../src/support/copy.js'
import { fail } from '../src/support/diagnostics.js'
import { mapValues, pick, toArray } from '../src/support/objects.js'
import type { AnyData } from '../src/support/types.js'

/** The options of `useBackup`. */
export interface UseBackupOptions {
  /** Save and restore only these fields. */
  onlyProps?: string | string[]
  /** Take a new backup whenever this field changes. Default: the record's id field. */
  idField?: string
}

/** A record that is edited in place. */
export interface UseBackupReturn<T> {
  /** The record. */
  data: Readonly<Ref<T>>
  /** A copy of it without edits, from when it arrived or was last saved. */
  backup: Ref<DataOf<NonNullable<T>> | null>
  /** Saves the fields that have been edited. If that fails, the edits stay. */
  save(): Promise<NonNullable<T>>
  /** Takes the edits back, and returns the record. */
  restore(current?: T): T
}

/**
 * Saves or takes back the edits made directly to a record.
 *
 * @example
 * const { data: task, save, restore } = useBackup(() => props.task)
 */
export function useBackup<T extends object | null | undefined>(
  source: MaybeRefOrGetter<T>,
  { onlyProps, idField }: UseBackupOptions = {},
): UseBackupReturn<T> {
  const record = () => toValue(source) as AnyData | null | undefined
  const backup = shallowRef<AnyData | null>(null)

  function takeBackup() {
    const item = record()
    backup.value = item ? snapshot(withoutEdits(item) ?? item) : null
  }

  const isCovered = (field: string) => !onlyProps || toArray(onlyProps).includes(field)
  const baselineOf = (item: AnyData) => withoutEdits(item) ?? backup.value ?? {}

  async function save() {
    const item = record() ?? fail('useBackup has no record to save. Wait until it has loaded.')
    requireEngine(item)
    const edits = pick(editsBetween(baselineOf(item), item), isCovered)
    const saved = await patchInstance(
      item,
      mapValues(edits, (value) => value ?? null),
    )
    if (item === record()) takeBackup()
    return saved
  }

  function restore(current: unknown) {
    const item = isRecord(current) ? (current as AnyData) : record()
    if (!item) return item
    const originals = copy(pick(changesBetween(item, baselineOf(item)), isCovered))
    for (const field in originals) {
      if (originals[field] === undefined) delete item[field]
      else setField(item, field, originals[field])
    }
    return item
  }

  const id = () => record()?.[idField ?? idFieldOf(record()) ?? 'id']
  watch([record, id], takeBackup, { immediate: true, flush: 'sync' })

  return { data: toRef(record), backup, save, restore } as never
}
