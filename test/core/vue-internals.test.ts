import { describe, expect, it, vi } from 'vitest'
import { computed, isReactive, isReadonly, isRef, isShallow, markRaw, reactive, ref, toRaw, watch } from 'vue'
import {
  isComputedRef,
  isFlagName,
  isWatched,
  onWatchersChange,
  quietly,
  RAW_FLAG,
  REF_FLAG,
  SKIP_FLAG,
  untracked,
} from '../../src/support/vue-internals.js'

describe('the private APIs of Vue that we rely on', () => {
  it('asks an object only for keys that we know as flags', () => {
    const asked: (string | symbol)[] = []
    const spy = new Proxy({}, { get: (_, key) => void asked.push(key) })
    for (const ask of [isRef, isReactive, isReadonly, isShallow, toRaw]) ask(spy)
    expect(new Set(asked).size).toBe(5)
    expect(asked.filter((key) => !isFlagName(key))).toEqual([])
  })

  it('marks a raw object with a hidden skip flag', () => {
    const raw = markRaw({})
    expect([Reflect.ownKeys(raw), Object.keys(raw)]).toEqual([[SKIP_FLAG], []])
  })

  it.each([
    [true, 0],
    [false, 1],
  ])('with the skip flag %s, runs a deep watcher %i times for a change inside', (isSkipped, runs) => {
    const inner = reactive({ count: 0 })
    const onChange = vi.fn()
    const stop = watch(() => ({ [SKIP_FLAG]: isSkipped, inner }), onChange, { deep: true, flush: 'sync' })
    inner.count++
    stop()
    expect(onChange).toHaveBeenCalledTimes(runs)
  })

  it('follows the raw flag, and tells a ref by its flag', () => {
    const raw = {}
    expect(toRaw({ [RAW_FLAG]: raw })).toBe(raw)
    expect(isRef({ [REF_FLAG]: true })).toBe(true)
  })

  it('gives a computed an effect, and a ref none', () => {
    const refs = [computed(() => 1), computed({ get: () => 1, set() {} }), ref(1)]
    expect(refs.map(isComputedRef)).toEqual([true, true, false])
  })

  it('tells a ref that an effect depends on from one that only a computed has read', () => {
    const source = ref(1)
    const onChange = vi.fn()
    onWatchersChange(source, onChange)
    const double = computed(() => source.value * 2)
    expect([double.value, isWatched(source)]).toEqual([2, false])
    const stop = watch(double, () => {})
    expect(isWatched(source)).toBe(true)
    onChange.mockClear()
    stop()
    expect(isWatched(source)).toBe(false)
    expect(onChange).toHaveBeenCalled()
  })

  it("holds effects and tracking back during a reactive array's push, also after an error", () => {
    const [a, b] = [ref(0), ref(0)]
    const sums: number[] = []
    const stop = watch(
      () => a.value + b.value,
      (sum) => sums.push(sum),
      { flush: 'sync' },
    )
    expect(() => quietly(() => JSON.parse('{'))).toThrow(SyntaxError)
    quietly(() => (a.value = b.value = 1))
    stop()
    expect(sums).toEqual([2])

    const read = vi.fn(() => quietly(() => a.value))
    const reader = computed(read)
    void reader.value
    a.value++
    void reader.value
    expect(read).toHaveBeenCalledOnce()
  })

  it('lets an effect of our own take the reads of a computed', () => {
    const [hidden, followed] = [ref(1), ref(10)]
    const sum = computed(() => untracked(() => hidden.value) + followed.value)
    expect(sum.value).toBe(11)
    hidden.value = 2
    expect(sum.value).toBe(11)
    followed.value = 20
    expect(sum.value).toBe(22)
  })
})
