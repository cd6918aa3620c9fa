import { computed, ref, watch } from 'vue'
import { sameOr } from '../support/reactivity.js'
import type { AnyData } from '../support/types.js'
import type { FindInput } from './find-input.js'
import type { Paging } from './paging.js'
import { attempt } from './requests.js'

/** The records of a list that is a live query on the store. */
export function useLocalRows({ engine, params, isLive, option }: FindInput, paging: Paging) {
  /** How many pages an infinite list shows. */
  const steps = ref(1)

  const found = computed(() =>
    attempt(() => {
      if (isLive.value || !params.value) return
      const { query, ...rest } = paging.applyTo(params.value)
      const size = Number(query!.$limit)
      if (option('infinite') && size > 0) query!.$limit = size * steps.value
      return engine.value.local.findInStore({ ...rest, query, paginate: true })
    }),
  )
  const data = computed<AnyData[]>((previous) => sameOr(previous, found.value.value?.data ?? []))
  const allData = computed(() => {
    if (!found.value.value) return []
    const query = { ...params.value!.query, $limit: undefined, $skip: undefined }
    return engine.value.local.findInStore({ ...params.value, query }).data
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
    showMore: (): void => void steps.value++,
  }
}
