import { isDeepStrictEqual } from 'node:util'
import { asJson, idField, type Row, type Server } from '../support/server.js'

type Find = ReturnType<Server['asColleague']>['find']

const ALL_ROWS = 50
const idsOf = (rows: Row[]) => rows.map((row) => row[idField])

/**
 * For each place in the whole result, the rows that may stand there: those that the database ties. To
 * find them it breaks the ties by id, up and then down. A run of ties ends where both have given the same rows.
 */
async function rowsAllowedByPlace(find: Find, { $sort, $skip, ...query }: Row) {
  const sorted = async (direction: number): Promise<Row[]> =>
    (await find({ ...query, $limit: ALL_ROWS, $sort: { ...$sort, [idField]: direction } })).data
  const [up, down] = [await sorted(1), await sorted(-1)]

  const places: Row[][] = []
  for (let end = 1; end <= up.length; end++) {
    const run = up.slice(places.length, end)
    const otherIds = idsOf(down.slice(places.length, end))
    if (idsOf(run).every((id) => otherIds.includes(id))) places.push(...run.map(() => run))
  }
  return places
}

/** Says how a page differs from every answer that the database may give, if it does. */
export async function judge(find: Find, query: Row, page: Row): Promise<string | undefined> {
  if (page.error) return `it has the error "${page.error.message}"`

  // A page that has ceased to exist gives way to an earlier one.
  const skip = Math.min(page.skip, query.$skip ?? 0)
  const answer = await find({ ...query, $skip: skip })
  const shown: Row[] = asJson(page.data)
  if (page.total !== answer.total) return `its total is ${page.total}, and the database's is ${answer.total}`
  if (isDeepStrictEqual(shown, answer.data)) return

  const difference = `it shows\n${JSON.stringify(shown)}\nand the database answers\n${JSON.stringify(answer.data)}`
  const isOrderPromised = idField in (query.$sort ?? {})
  if (isOrderPromised || shown.length !== answer.data.length) return difference
  if (new Set(idsOf(shown)).size !== shown.length) return difference

  const places = await rowsAllowedByPlace(find, query)
  const isAllowed = (row: Row, index: number) =>
    places[skip + index].some((other) => isDeepStrictEqual(row, other))
  return shown.every(isAllowed) ? undefined : difference
}
