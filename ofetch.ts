import { errors } from '@feathersjs/errors'
import type { Params } from '@feathersjs/feathers'
import { FetchClient } from '@feathersjs/rest-client'

/** A call, as Feathers' REST client describes it. */
interface RestRequest {
  url: string
  method: string
  headers?: Record<string, string>
  body?: unknown
}

/** Feathers' params, whose `connection` holds options for ofetch. */
type OFetchParams = Params & { connection?: { headers?: Record<string, string> } }

/** What ofetch throws. A network failure has no response. */
interface FetchError extends Error {
  response?: Response
  data?: { name?: unknown; code?: unknown }
}

/** The server's own error where it sent one. Anything else, such as a proxy's page, goes by its status. */
function toFeathersError(error: FetchError): unknown {
  const { response, data } = error
  if (!response) return error
  if (data?.name && data.code) return { ...data, response }
  const name = errors[response.status as 500]?.name
  return Object.assign(new Error(error.message), { code: response.status, response }, name && { name })
}

/**
 * The REST adapter for ofetch, which is also Nuxt's `$fetch`.
 *
 * @example
 * feathers().configure(rest('https://api.example.com').fetch($fetch, OFetch))
 */
export class OFetch extends FetchClient {
  /** Sends one call. `params.connection` adds to the options that ofetch gets. */
  async request(
    { url, method, headers, body }: RestRequest,
    { connection }: OFetchParams = {},
  ): Promise<unknown> {
    try {
      const result = await this.connection(url, {
        method,
        body: JSON.stringify(body),
        // Lists retry their reads by themselves, and a write must never go out twice.
        retry: false,
        ...connection,
        headers: { Accept: 'application/json', ...this.options.headers, ...headers, ...connection?.headers },
      })
      return result ?? null
    } catch (error) {
      throw toFeathersError(error as FetchError)
    }
  }
}
