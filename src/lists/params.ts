import { computed, type ComputedRef } from 'vue'
import { VIA, type CallParams } from '../connection/params.js'
import type { Bound } from '../engine/source.js'
import { unwrap } from '../support/reactivity.js'
import { equal } from '../support/values.js'

type Given = CallParams | null | undefined

/** The order of a sort's keys is its meaning. */
const sortKeysOf = (params: Given) => Object.keys(params?.query?.$sort ?? {})

/** Params that stay one object while they are equal in value, so that an inline literal triggers nothing. */
export function useParams(source: unknown): ComputedRef<Given> {
  return computed<Given>((previous) => {
    const next = unwrap<Given>(source)
    return equal([previous, sortKeysOf(previous)], [next, sortKeysOf(next)]) ? previous : next
  })
}

/** The params of a request: without the keys that steer the list or the get, and bound for the source's path. */
export function toCallParams(params: CallParams, source: Bound): CallParams {
  const { temps, clones, onServer, immediate, watch, debounce, staleTime, realtime, infinite, ...sent } =
    params
  return source[VIA] ? { ...sent, [VIA]: source[VIA] } : sent
}
