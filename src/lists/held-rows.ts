/** Keeps a row on its page while a form inside the list needs it, and tells that form why its row has gone. */
import {
  computed,
  getCurrentInstance,
  nextTick,
  onScopeDispose,
  ref,
  shallowReactive,
  watch,
  type ComponentInternalInstance,
} from 'vue'
import { identityOf } from '../engine/editing.js'
import type { Engine } from '../engine/engine.js'
import { lineageOf } from '../support/keep-alive.js'
import { cached } from '../support/objects.js'
import { sameOr } from '../support/reactivity.js'
import { createSignal } from '../support/signal.js'
import type { AnyData } from '../support/types.js'
import { tick } from '../sync/ordering/clock.js'

interface ListFacts {
  engine(): Engine
  /** The rows that the query gives. */
  rows(): AnyData[]
  /** Changes when the list moves to another page or query, where the rows held so far do not belong. */
  view(): unknown
  /** Changes as soon as the list is told to move. */
  target(): unknown
  isPending(): boolean
}

/** The render that is under way. After a move or while loading, an app may show a spinner in place of the rows. */
interface Redraw {
  /** The place of each row before it. */
  before: Map<string | undefined, number>
  /** The clock at its start. */
  at: number
  hasMoved?: boolean
  isLoading?: boolean
}

/** Tells whether a form needs its row. Reactive. */
type NeedsRow = () => boolean

/** `rows` with the held ones of `previous`, each after the row that it followed, so that none of them moves. */
function withHeldRows<Row>(previous: Row[], rows: Row[], isHeld: (row: Row) => boolean): Row[] {
  const shown = new Set(rows)
  const result = [...rows]
  let last: Row | undefined
  previous.forEach((row, at) => {
    if (!shown.has(row)) {
      if (!isHeld(row)) return
      const wasPushedOff = at > 0 && !previous.some((other) => shown.has(other))
      const start = wasPushedOff ? result.length : 0
      result.splice(last ? result.indexOf(last) + 1 : start, 0, row)
    }
    last = row
  })
  return result
}

const placesOf = (rows: AnyData[]) => new Map(rows.map((row, at) => [identityOf(row), at]))

function createHeldRows(list: ListFacts) {
  /** The forms inside the list, by the identity of their record. */
  const forms = shallowReactive(new Map<string | undefined, NeedsRow[]>())
  const stopped = createSignal()
  let isStopped = false

  const ownPlaces = computed(() => placesOf(list.rows()))
  function isHeld(row: AnyData) {
    const identity = identityOf(row)
    return !!forms.get(identity)?.some((needsRow) => needsRow()) && !ownPlaces.value.has(identity)
  }

  let lastView: unknown
  const data = computed<AnyData[]>((previous) => {
    const rows = list.rows()
    const isSameView = lastView === list.view()
    lastView = list.view()
    const mayHold = previous && isSameView && hasForms.value
    const all = mayHold ? withHeldRows(previous, rows, isHeld) : rows
    return all.length > rows.length ? sameOr(previous, all) : rows
  })
  const hasForms = computed(() => forms.size > 0)
  const places = computed(() => placesOf(data.value))

  let redraw: Redraw | undefined
  /** The list has rendered, and is not loading. */
  const rested = createSignal()
  const isWatched = ref(false)
  watch(
    () => isWatched.value && { places: places.value, target: list.target(), isPending: list.isPending() },
    (now, before) => {
      if (!now || !before) return
      redraw ??= { before: before.places, at: tick() }
      redraw.hasMoved ||= now.target !== before.target
      redraw.isLoading ||= now.isPending && !before.isPending
      void nextTick(() => {
        redraw = undefined
        if (!list.isPending()) rested.emit()
      })
    },
  )
  onScopeDispose(() => {
    isStopped = true
    stopped.emit()
  })

  return {
    data,
    engine: list.engine,
    onStop: stopped.on,
    onRest: rested.on,
    /** Whether the row stays on the page through the render that is under way. */
    keeps: (identity: string): boolean => !redraw?.hasMoved && places.value.has(identity),
    /** The clock at the start of the render that is under way. */
    redrawnAt: (): number | undefined => redraw?.at,
    isStopped: (): boolean => isStopped,
    matches: (identity: string): boolean => ownPlaces.value.has(identity),
    shows: (identity: string): boolean => places.value.has(identity),

    /** Call when a form opens anywhere inside the list. Until then it costs nothing. */
    startWatching(): void {
      isWatched.value = true
    },

    /** Returns the function that lets go of the row. */
    hold(identity: string, needsRow: NeedsRow): () => void {
      forms.set(identity, [...(forms.get(identity) ?? []), needsRow])
      return () => {
        const others = forms.get(identity)?.filter((other) => other !== needsRow)
        if (others?.length) forms.set(identity, others)
        else forms.delete(identity)
      }
    },

    /** Whether the render that is under way takes this row, or any row, from its place. */
    isDisplacing(identity?: string): boolean {
      if (!redraw || isStopped) return false
      const { before, hasMoved, isLoading } = redraw
      const isDisplaced = (row: string | undefined) =>
        before.has(row) && (hasMoved || isLoading || before.get(row) !== places.value.get(row))
      return identity ? isDisplaced(identity) : [...before.keys()].some(isDisplaced)
    },
  }
}

export type HeldRows = ReturnType<typeof createHeldRows>

const listsByComponent = new WeakMap<ComponentInternalInstance, HeldRows[]>()

/** A list's rows, with those that the forms in its component hold. */
export function useHeldRows(list: ListFacts, component = getCurrentInstance()) {
  if (!component) return computed(list.rows)
  const held = createHeldRows(list)
  const lists = cached(listsByComponent, component, () => [])
  lists.push(held)
  held.onStop(() => lists.splice(lists.indexOf(held), 1))
  return held.data
}

/** The lists that a component is inside of, the nearest first. */
export const listsAround = (component: ComponentInternalInstance | null): HeldRows[] =>
  lineageOf(component).flatMap((it) => listsByComponent.get(it) ?? [])
