import { createPinia, defineStore } from 'pinia'
import { expect, test } from 'vitest'
import { isSetUp, piniaOf, storesOf } from '../../src/stores/pinia-internals.js'

test('Pinia lists the stores in use, oldest first', () => {
  const pinia = createPinia()
  pinia.state.value.unopened = {}
  for (const id of ['b', 'a']) defineStore(id, () => ({}))(pinia)
  expect([...storesOf(pinia)!.keys()]).toEqual(['b', 'a'])
})

test('a store knows its Pinia during its set-up, and counts as set up only afterwards', () => {
  const pinia = createPinia()
  const seen: boolean[] = []
  const store = defineStore('tasks', () => {
    const opening = storesOf(pinia)!.get('tasks')!
    seen.push(piniaOf(opening) === pinia, isSetUp(opening))
    return {}
  })(pinia)
  expect(seen).toEqual([true, false])
  expect(isSetUp(store)).toBe(true)
})
