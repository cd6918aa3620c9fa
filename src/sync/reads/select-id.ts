import type { CallParams } from '../../connection/params.js'
import type { Identity } from '../../records/identity.js'
import { statusOf } from '../../support/diagnostics.js'
import { isObject, toArray } from '../../support/objects.js'
import { rowsOf } from './find-answer.js'

/** How validators and databases refuse a field that they do not have. */
const REFUSALS = [400, 422, 500]

const selectedBy = (params: CallParams): string[] => toArray(params.query?.$select ?? [])

const withSelected = (params: CallParams, field: string): CallParams => ({
  ...params,
  query: { ...params.query, $select: [...selectedBy(params), field] },
})

/** Adds the id to a `$select`. A generated app would otherwise answer with rows that no store can key. */
export function createIdSelector(identity: Identity) {
  /** The service has no id field to select. */
  let hasNone = false

  function missingFields(params: CallParams): string[] {
    const selected = selectedBy(params)
    const fields = selected.length && (!hasNone || identity.source === 'row') ? identity.fieldsToSelect() : []
    return fields.some((field) => selected.includes(field)) ? [] : fields
  }

  return {
    /** For a write, which cannot be tried twice. */
    withKnownId(params: CallParams): CallParams {
      const [field] = identity.isKnown ? missingFields(params) : []
      return field ? withSelected(params, field) : params
    },

    /** Until a row has shown what the id is called, a read tries each name. */
    async read(params: CallParams, send: (params: CallParams) => Promise<unknown>): Promise<unknown> {
      const fields = missingFields(params)
      if (!fields.length) return send(params)
      if (identity.source === 'row') return send(withSelected(params, fields[0]))
      let mayBePassing = false
      for (const field of fields) {
        try {
          const response = await send(withSelected(params, field))
          const [row] = rowsOf(response) ?? [response]
          if (!isObject(row) || (row[field] ?? row._id) != null) return response
        } catch (error) {
          if (!REFUSALS.includes(statusOf(error)!)) throw error
          mayBePassing ||= statusOf(error) === 500
        }
      }
      const response = await send(params)
      hasNone = !mayBePassing
      return response
    },
  }
}
