import { reactive } from 'vue'

export interface WireEntry {
  key: number
  /** `patch tasks/3`, or `tasks patched`. */
  label: string
  /** The data or query that went out, or the record that came in, as JSON. */
  payload: string
  /** A call's progress. A lost call was in flight when the link was cut. */
  state: 'event' | 'waiting' | 'ok' | 'failed' | 'lost'
}

const kept = 50
const takesId = ['get', 'update', 'patch', 'remove']

function toJson(value: unknown) {
  const json = JSON.stringify(value, (key, inner) => (/^(password|accessToken)$/.test(key) ? '…' : inner))
  return json === '{}' || json === 'null' ? '' : json
}

/** The latest calls and events on one link, newest first. */
export function createWireLog() {
  const entries = reactive<WireEntry[]>([])
  let count = 0

  function add(label: string, values: unknown[], state: WireEntry['state']) {
    entries.unshift({ key: ++count, label, payload: values.map(toJson).join(' ').trim(), state })
    entries.splice(kept)
    return entries[0]
  }

  return {
    entries,
    addCall(method: string, path: string, args: unknown[]) {
      const [id, ...values] = takesId.includes(method) ? args : [null, ...args]
      const entry = add(`${method} ${path}${id === null ? '' : `/${id}`}`, values, 'waiting')
      return (error: unknown) => void (entry.state = error ? 'failed' : 'ok')
    },
    addEvent: (name: string, record: unknown) => void add(name, [record], 'event'),
    loseAnswers() {
      for (const entry of entries) if (entry.state === 'waiting') entry.state = 'lost'
    },
    clear: () => void entries.splice(0),
  }
}

export type WireLog = ReturnType<typeof createWireLog>
