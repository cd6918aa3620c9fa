/** For the devtools: why a get asks the server. Production has none of this. */
import type { ComponentInternalInstance, Ref } from 'vue'
import { VIA, type CallParams } from '../connection/params.js'
import type { Engine } from '../engine/engine.js'
import type { Bound } from '../engine/source.js'
import { traceFetch } from '../pages/load-trace.js'
import { keyOfId } from '../query/key.js'
import { isEmpty } from '../support/objects.js'
import { skipsStored } from '../sync/reads/reads.js'
import { openReader } from './readers.js'

interface GetInput {
  source(): Bound
  engine: Readonly<Ref<Engine>>
  id: Readonly<Ref<unknown>>
  params: Readonly<Ref<CallParams>>
}

const describe = (id: unknown, { query = {} }: CallParams) => (isEmpty(query) ? { id } : { id, query })

export function reportGet(
  { source, engine, id, params }: GetInput,
  component: ComponentInternalInstance | null,
) {
  let lastAsked: { engine: Engine; key: string } | undefined
  const reader = openReader('get', engine, component, () => ({
    path: source()[VIA],
    asked: describe(id.value, params.value),
  }))

  function takeChange(asked: unknown): string {
    const before = lastAsked
    lastAsked = { engine: engine.value, key: keyOfId(asked) }
    if (!before) return 'first-load'
    if (before.engine !== lastAsked.engine) return 'service-changed'
    return before.key === lastAsked.key ? 'params-changed' : 'id-changed'
  }

  function isAnsweredByStore(asked: unknown, sent: CallParams): boolean {
    const { options, local } = engine.value
    return !!(skipsStored(sent) ?? skipsStored(options)) && local.records.rawItems.has(keyOfId(asked))
  }

  return {
    /** `cause` is `opened` where the get follows its id and its params. */
    follow<T>(fetch: (signal: AbortSignal) => Promise<T>, cause: string, asked: unknown, sent: CallParams) {
      const change = takeChange(asked)
      const reasons = [cause === 'opened' ? change : cause]
      if (isAnsweredByStore(asked, sent)) {
        reader.note(reasons, describe(asked, sent))
        return fetch
      }
      return traceFetch(fetch, reasons, (load) => {
        if (load.outcome === 'loading') reader.note(load.reasons, describe(asked, sent), load)
        else reader.touch()
      })
    },
  }
}
