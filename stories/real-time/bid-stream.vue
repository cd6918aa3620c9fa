<!-- Fills the store with lots, feeds the socket with bids, and times what they cost. -->
<script setup lang="ts">
import { useFeathers } from 'feathers-pinia-kit'
import { nextTick, onMounted, onUnmounted, ref } from 'vue'
import type { Link } from '../support/link.js'
import { createAuction, rooms } from './auction.js'

const props = defineProps<{ link: Link; eventsPerSecond: number }>()
defineSlots<{ default(props: { rooms: string[] }): unknown }>()

const lots = useFeathers().api.service('lots')
const { rows, nextBid } = createAuction(100_000)

const loadStart = performance.now()
lots.createInStore(rows)
const loadTime = performance.now() - loadStart

const isRunning = ref(true)
const figures = ref<{ rate: number; microseconds: number }>()
let period = { start: performance.now(), events: 0, busy: 0 }
let lastFrame = performance.now()
let frame: number

async function sendBids() {
  frame = requestAnimationFrame(sendBids)
  // A hidden tab gets no frames, and should not come back to a flood.
  const elapsed = Math.min(performance.now() - lastFrame, 250)
  lastFrame = performance.now()
  if (!isRunning.value) return void (period = { start: lastFrame, events: 0, busy: 0 })

  const bids = Array.from({ length: Math.round((props.eventsPerSecond * elapsed) / 1000) }, nextBid)
  const start = performance.now()
  for (const bid of bids) props.link.socket.receive('lots patched', bid)
  await nextTick()
  record(bids.length, start, performance.now())
}

function record(count: number, start: number, end: number) {
  period.events += count
  period.busy += end - start
  if (end - period.start < 1000 || !period.events) return
  figures.value = {
    rate: (period.events * 1000) / (end - period.start),
    microseconds: (period.busy * 1000) / period.events,
  }
  period = { start: end, events: 0, busy: 0 }
}

onMounted(sendBids)
onUnmounted(() => cancelAnimationFrame(frame))

const whole = (value?: number) => (value === undefined ? '–' : Math.round(value).toLocaleString())
</script>

<template>
  <dl class="figures">
    <div>
      <dt>Records</dt>
      <dd>{{ whole(rows.length) }}</dd>
    </div>
    <div>
      <dt>Loaded in</dt>
      <dd>{{ whole(loadTime) }} ms</dd>
    </div>
    <div>
      <dt>Events a second</dt>
      <dd>{{ whole(figures?.rate) }}</dd>
    </div>
    <div>
      <dt>Time per event</dt>
      <dd>{{ whole(figures?.microseconds) }} µs</dd>
    </div>
  </dl>
  <slot :rooms />
  <div>
    <button @click="isRunning = !isRunning">{{ isRunning ? 'Pause' : 'Resume' }}</button>
  </div>
</template>
