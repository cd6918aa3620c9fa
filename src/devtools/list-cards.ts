/** The text that the panel shows for a list or a get. */
import { readersOf, type Reader, type ReaderRequest, type ReaderState } from '../lists/readers.js'
import type { Store } from './stores.js'
import { countOf, toText } from './text.js'
import { requestReason } from './words.js'

export interface RequestLine {
  at: number
  reason: string
  asked: string
  outcome: 'loading' | 'answered' | 'failed' | 'dropped' | 'no request'
  /** How long it took, why it failed, or why there was none. */
  detail?: string
}

export interface ReaderCard {
  kind: Reader['kind']
  service: string
  component?: string
  asked: string
  status?: 'loading' | 'failed' | 'refresh due' | 'closed'
  size?: string
  /** Newest first. */
  requests: RequestLine[]
}

function detailOf({ load }: ReaderRequest): string | undefined {
  if (!load) return 'the store had the answer'
  if (load.outcome === 'failed') return toText(load.error)
  if (load.outcome === 'dropped') return 'no longer needed'
  return load.endedAt === undefined ? undefined : `${load.endedAt - load.startedAt} ms`
}

const describeRequest = (request: ReaderRequest): RequestLine => ({
  at: request.at,
  reason: request.reasons.map(requestReason).join('; '),
  asked: toText(request.asked),
  outcome: request.load?.outcome ?? 'no request',
  detail: detailOf(request),
})

function statusOf([latest]: RequestLine[], { isRefreshDue }: ReaderState): ReaderCard['status'] {
  if (latest?.outcome === 'loading' || latest?.outcome === 'failed') return latest.outcome
  return isRefreshDue ? 'refresh due' : undefined
}

/** The app's getters may throw, which is the app's to report. */
function stateOf(reader: Reader): ReaderState {
  try {
    return reader.state()
  } catch {
    return {}
  }
}

export function describeReader(reader: Reader, { path }: Store, status?: 'closed'): ReaderCard {
  const requests = [...reader.requests.values()].map(describeRequest).reverse()
  // The params of a closed one belong to a component that is gone, and must not be read again.
  const state: ReaderState = status ? {} : stateOf(reader)
  const { slice } = state
  const asked = status ? requests[0].asked : state.asked && toText(state.asked)
  return {
    kind: reader.kind,
    service: state.path ?? path,
    component: reader.component,
    asked: asked ?? 'It has no params yet.',
    status: status ?? statusOf(requests, state),
    size: slice && `${slice.keys.length.toLocaleString('en')} of ${countOf(slice.total, 'record')}`,
    requests,
  }
}

/** The open lists, and then the open gets. Reactive. */
export function readersIn(stores: Store[]): { reader: Reader; store: Store }[] {
  const all = stores.flatMap((store) => {
    const { open, changes } = readersOf(store.engine)
    void changes.value
    return [...open].map((reader) => ({ reader, store }))
  })
  const isGet = ({ reader }: (typeof all)[number]) => Number(reader.kind === 'get')
  return all.sort((a, b) => isGet(a) - isGet(b))
}
