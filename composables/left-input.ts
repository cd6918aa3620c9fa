/** Input that has outlived its form, until the next form on its record takes it. */
import type { Input } from '../src/engine/editing.js'
import type { Engine } from '../src/engine/engine.js'
import { inputHoldersOf, type InputHolder } from '../src/engine/open-forms.js'
import type { HeldRows } from '../src/lists/held-rows.js'
import { cached } from '../src/support/objects.js'
import type { Failure, Session } from './form-session.js'

/** Where a form stands, which tells it from other forms on the same record. */
export interface Seat {
  session: Session
  /** Its record, and its field if it edits only one. */
  subject: string
  /** The lists that it is inside of, and the nearest of those that show its record. */
  lists: HeldRows[]
  row?: HeldRows
  /** Its number among the forms that this list has on the subject. */
  place: number
  /** The clock when it opened. */
  openedAt: number
}

export interface LeftInput extends InputHolder {
  seat: Seat
  input: Input
  failure?: Failure
  /** The list that took its row away. It is for that list alone, and goes with it. */
  list?: HeldRows
  /** The list only redrew the row. If no form is back once it has done so, the app had closed this one. */
  isRowStaying: boolean
  /** A form that has opened since the clock read this comes after the one that left. */
  leftAt: number
  /** Called when it waits no longer, with the form that took it, if one did. */
  onGone(heir?: Session): void
}

function isFor({ seat, list }: LeftInput, next: Seat): boolean {
  if (list) return next.lists.includes(list) && !!next.row && next.place === seat.place
  return !seat.row || !next.row || next.place === seat.place
}

function createSeating(engine: Engine) {
  const seats = new Map<string, Seat[]>()
  /** Each with the function that stops waiting for its list to end. */
  const waiting = new Map<LeftInput, () => void>()

  function drop(left: LeftInput, heir?: Session) {
    waiting.get(left)?.()
    waiting.delete(left)
    inputHoldersOf(engine).delete(left)
    left.onGone(heir)
  }

  function handOver(left: LeftInput, { session }: Seat) {
    session.restore(left.input, left.failure)
    drop(left, session)
  }

  engine.seam.userLeft.on(() => [...waiting.keys()].forEach((left) => drop(left)))

  return {
    drop,

    /** Seats a form, and gives it the input that waits for it. */
    sit(wanted: Omit<Seat, 'place'>): Seat {
      const others = seats.get(wanted.subject) ?? []
      const seat = { ...wanted, place: 0 }
      while (others.some(({ row, place }) => row === seat.row && place === seat.place)) seat.place++
      seats.set(seat.subject, [...others, seat])
      for (const left of waiting.keys()) {
        if (left.seat.subject === seat.subject && isFor(left, seat)) handOver(left, seat)
      }
      return seat
    },

    leave(seat: Seat): void {
      const others = seats.get(seat.subject)?.filter((other) => other !== seat)
      if (others?.length) seats.set(seat.subject, others)
      else seats.delete(seat.subject)
    },

    /** Passes input to the next form on its record, which may be open already. */
    passOn(left: LeftInput): void {
      const { seat, list, leftAt } = left
      const later = (seats.get(seat.subject) ?? []).filter(
        (next) => next.openedAt > leftAt && (!list || next.lists.includes(list)),
      )
      const next = later.find(({ place }) => place === seat.place) ?? later[0]
      if (next) return handOver(left, next)
      if (list?.isStopped()) return drop(left)
      const stops = [
        list?.onStop(() => drop(left)),
        left.isRowStaying ? list?.onRest(dropIfShown) : undefined,
      ]
      function dropIfShown() {
        if (list!.shows(seat.session.editing.identity)) drop(left)
      }
      waiting.set(left, () => stops.forEach((stop) => stop?.()))
      inputHoldersOf(engine).add(left)
    },
  }
}

const seatings = new WeakMap<Engine, ReturnType<typeof createSeating>>()

export const seatingOf = (engine: Engine) => cached(seatings, engine, () => createSeating(engine))
