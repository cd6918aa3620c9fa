/** The records of a list that shows the store's matches. */
import { computed, ref, watch } from 'vue'
import { sameOr } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { ListParams } from './list-params.js'
import type { ListPosition } from './list-position.js'
import { attempt } from './request-state.js'

export function useStoreRows({ engine, params, isLive, option }: ListParams, position: ListPosition) {
  /** How many pages an infinite list shows. */
  const steps = ref(1)

  const found = computed(() =>
    attempt(() => {
      if (isLive.value || !params.value) return
      const { query, ...rest } = position.applyTo(params.value)
      const size = Number(query!.$limit)
      if (option('infinite') && size > 0) query!.$limit = size * steps.value
      return engine.value.local.findInStore({ ...rest, query, paginate: true })
    }),
  )
  const rows = computed<AnyData[]>((previous) => sameOr(previous, found.value.value?.data ?? []))
  // Equal queries share their rows, and the app may sort those of this list in place.
  const data = computed(() => [...rows.value])
  const allData = computed(() => {
    if (!found.value.value) return []
    const query = { ...params.value!.query, $limit: undefined, $skip: undefined }
    return [...engine.value.local.findInStore({ ...params.value, query }).data]
  })

  watch(params, () => (steps.value = 1))
  watch(
    engine,
    ({ local }, _, onCleanup) =>
      onCleanup(local.eviction.hold(() => data.value.map((row) => local.keyOf(row)!))),
    { immediate: true },
  )

  return {
    data,
    allData,
    total: computed(() => found.value.value?.total ?? 0),
    failure: computed(() => found.value.failure),
    showMore(): void {
      steps.value++
    },
  }
}
