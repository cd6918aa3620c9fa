import { shallowRef, toRef, toValue, watch, type MaybeRefOrGetter, type Ref } from 'vue'
import { saveInstance } from '../src/models/instance.js'
import { changesBetween } from '../src/records/diff.js'
import { entryOf, setField, snapshot, STORED } from '../src/records/entry.js'
import { confirmedOf, unsavedOf } from '../src/records/layers.js'
import type { DataOf } from '../src/stores/store-types.js'
import { fail } from '../src/support/diagnostics.js'
import type { AnyData } from '../src/support/types.js'
import { copy, mapValues, pick } from '../src/support/values.js'

/** The options of `useBackup`. */
export interface UseBackupOptions {
  /** Save and restore only these fields. */
  onlyProps?: string[]
  /** Take a new backup whenever this field changes. Default: the record's id field. */
  idField?: string
}

/** A record that is edited in place. */
export interface UseBackupReturn<T> {
  /** The record. */
  data: Readonly<Ref<T>>
  /** A copy of it from when it arrived or was last saved. */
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
  const takeBackup = () => (backup.value = record() ? snapshot(record()!) : null)

  /** The store knows which changes to a stored record are the user's own. */
  function editsOf(item: AnyData) {
    const entry = entryOf(item)
    const isStored = entry?.is(STORED)
    const edits = isStored ? unsavedOf(entry!) : changesBetween(backup.value ?? {}, item)
    const original = isStored ? confirmedOf(entry!) : (backup.value ?? {})
    return { original, fields: Object.keys(pick(edits, (field) => onlyProps?.includes(field) ?? true)) }
  }

  const id = () => record()?.[idField ?? entryOf(record())?.owner.idField ?? 'id']
  watch([record, id], takeBackup, { immediate: true, flush: 'sync' })

  return {
    data: toRef(record),
    backup,
    async save() {
      const item = record() ?? fail('useBackup has no record to save. Wait until it has loaded.')
      const { fields } = editsOf(item)
      const data = mapValues(
        Object.fromEntries(fields.map((field) => [field, item[field]])),
        (value) => value ?? null,
      )
      const saved = await saveInstance(item, { data })
      if (item === record()) takeBackup()
      return saved
    },
    restore(current: unknown) {
      const item = (entryOf(current) ? current : record()) as AnyData | null
      const { original, fields } = item ? editsOf(item) : { original: {} as AnyData, fields: [] }
      for (const field of fields) {
        if (original[field] === undefined) delete item![field]
        else setField(item!, field, copy(original[field]))
      }
      return item
    },
  } as never
}
