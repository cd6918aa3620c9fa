import { equal } from '../../support/equal.js'
import { hasOwn, keepNewest, pick } from '../../support/objects.js'
import type { AnyData } from '../../support/types.js'
import { agree } from './rows.js'

/** An echo is not expected to lag further behind than this. */
const KEPT_MS = 30_000
const KEPT_PER_RECORD = 16
const KEPT_RECORDS = 1000

/** The answer to one of our writes. A remove's `row` is `null`. */
interface Answer {
  row: AnyData | null
  /** The fields that the write set. */
  sent: AnyData
  isEchoed: boolean
  /** The echo as it came, which may have other fields than the answer. */
  echo?: AnyData | null
  time: number
}

/**
 * - `foreign`: someone else's event.
 * - `echo`: the first echo of our latest write.
 * - `overtaken`: it came before the echo of a later write of ours, and repeats an earlier one or would undo a
 *   remove. It is almost surely old.
 * - `unsure`: it may be older than what we hold. It repeats a write of ours, or our echo is still due.
 */
export type EventKind = 'foreign' | 'echo' | 'overtaken' | 'unsure'

export const sameRow = (a: AnyData | null, b: AnyData | null): boolean => (a && b ? agree(a, b) : a === b)

/** An event does not say whose it is, so we recognise our own by their content. */
export function createOwnWrites() {
  const byKey = new Map<string, Answer[]>()
  const recent = (key: string) => byKey.get(key)?.filter(({ time }) => Date.now() - time < KEPT_MS) ?? []

  return {
    remember(key: string, answer: Omit<Answer, 'time'>): void {
      const answers = [...recent(key), { ...answer, time: Date.now() }].slice(-KEPT_PER_RECORD)
      byKey.delete(key)
      byKey.set(key, answers)
      keepNewest(byKey, KEPT_RECORDS)
    },

    classify(key: string, row: AnyData | null): EventKind {
      const answers = byKey.has(key) ? recent(key) : undefined
      const latest = answers?.at(-1)
      if (!answers || !latest) return 'foreign'
      // A repeat equals the echo, so an event that has gained or lost a field is someone else's.
      const same = answers.filter((answer) =>
        answer.echo ? equal(answer.echo, row) : sameRow(answer.row, row),
      )
      const due = same.find(({ isEchoed }) => !isEchoed)
      if (due) {
        due.echo = row
        // Events keep their order, so the earlier echoes have come or never will.
        for (const answer of answers.slice(0, answers.indexOf(due) + 1)) answer.isEchoed = true
      }
      if (due === latest) return 'echo'
      if (latest.isEchoed) return same.length ? 'unsure' : 'foreign'
      return same.length || !latest.row ? 'overtaken' : 'unsure'
    },

    /** Whether a row undoes a field of a write of ours whose echo is still due. */
    wouldUndo(key: string, row: AnyData): boolean {
      const due = recent(key).filter(({ isEchoed }) => !isEchoed)
      const isOurs = (field: string) => due.some(({ sent }) => hasOwn(sent, field))
      return !agree(pick(due.at(-1)?.row ?? {}, isOurs), row)
    },

    clear: (): void => byKey.clear(),
  }
}
