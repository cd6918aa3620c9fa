import {
  camelize,
  getCurrentInstance,
  proxyRefs,
  renderSlot,
  toHandlerKey,
  watch,
  type PublicProps,
  type Ref,
  type Slots,
  type VNode,
} from 'vue'
import type { RequestError } from '../src/connection/call-errors.js'
import type { Params } from '../src/connection/params.js'
import { pick, toArray } from '../src/support/objects.js'
import { unwrap } from '../src/support/reactivity.js'
import type { AnyData } from '../src/support/types.js'

/** A composable's result as slot props: its refs are read. */
export type SlotProps<T> = { [K in keyof T]: T[K] extends Readonly<Ref<infer Value>> ? Value : T[K] }

/** The instance of a renderless component, as templates are checked against it. */
export interface Renderless<Props, SlotsByName> {
  /** Its props and events. */
  $props: Props & PublicProps
  /** Its slots, with what each gets. */
  $slots: { [Name in keyof SlotsByName]?: (props: SlotsByName[Name]) => VNode[] }
}

/** A prop of any type. Absent, it stays `undefined`. */
export const anyProp = { type: null, default: undefined }

/** A prop that is `true` when bare. Absent, it stays `undefined`, where Vue would make it `false`. */
export const flagProp = { type: Boolean, default: undefined }

/** `queryWhen`: a flag, or a function that gives one. */
export const conditionProp = { type: [Boolean, Function], default: undefined }

export const numberProp = { type: [Number, String], default: undefined }

export const toNumber = (value: unknown): number | undefined => (value == null ? undefined : Number(value))

/** Each ref is read only if the slot uses it, so a slot renders for nothing that it ignores. */
export const toSlotProps = (state: object): Record<string, unknown> => proxyRefs(state as AnyData)

/** Params with the props that are given laid over them. `null` stays `null`. */
export function withProps(params: unknown, props: Params): Params | null {
  return params === null
    ? null
    : { ...unwrap<Params>(params), ...pick(props, (_, value) => value !== undefined) }
}

/** An `emit` that still reaches the parent after unmounting: a saved or removed row may have left its list by then. */
export function useLastingEmit(): (name: string, payload?: unknown) => void {
  const instance = getCurrentInstance()!
  return (name, ...payload) => {
    if (!instance.isUnmounted) return instance.emit(name, ...payload)
    for (const listener of toArray(instance.vnode.props?.[toHandlerKey(camelize(name))] ?? []))
      listener(...payload)
  }
}

export function emitErrors(
  error: Readonly<Ref<RequestError | null>>,
  emit: (name: 'error', error: unknown) => void,
): void {
  watch(error, (value) => value && emit('error', value), { immediate: true })
}

export interface Phase {
  hasData(): boolean
  /** Whether the first answer is still to come. */
  isLoading(): boolean
  /** Whether having no data is an answer. */
  isKnown(): boolean
  hasError(): boolean
}

function slotFor(phase: Phase): string {
  if (phase.hasData()) return 'default'
  if (phase.hasError()) return 'error'
  if (phase.isLoading()) return 'pending'
  return phase.isKnown() ? 'empty' : 'default'
}

/** Renders `#error`, `#pending` or `#empty` where there is nothing else to show, and otherwise the default slot. */
export function renderPhase(slots: Slots, props: Record<string, unknown>, phase: Phase): VNode {
  const hasChoice = slots.error || slots.pending || slots.empty
  const name = hasChoice ? slotFor(phase) : 'default'
  // Calling the slot itself would lose the compiler's hints, and every component in it would render too.
  return renderSlot(slots, slots[name] ? name : 'default', props)
}
