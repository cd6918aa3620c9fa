import type { History } from './history.js'

type Path = string[]

/** The parts that a history can do without, the largest first. */
function optionalParts({ queries, writes, rows }: History): Path[] {
  const within = (path: Path, value: object = {}) => Object.keys(value).map((key) => [...path, key])
  const allButOne = (path: Path, value: object) => (Object.keys(value).length > 1 ? within(path, value) : [])
  const isNoTitle = (path: Path) => path.at(-1) !== 'title'

  return [
    ...allButOne(['queries'], queries),
    ...within(['writes'], writes).reverse(),
    ...within(['rows'], rows),
    ...queries.flatMap((query, index) => [
      ...within(['queries', `${index}`], query),
      ...allButOne(['queries', `${index}`, '$sort'], query.$sort ?? {}),
    ]),
    ...writes.flatMap((write, index) => [
      ...(write.isRushed ? [['writes', `${index}`, 'isRushed']] : []),
      ...('data' in write ? allButOne(['writes', `${index}`, 'data'], write.data).filter(isNoTitle) : []),
    ]),
    ...Object.entries(rows).flatMap(([name, row]) => within(['rows', name], row).filter(isNoTitle)),
  ]
}

function without(history: History, path: Path) {
  const smaller = structuredClone(history)
  const parent = path.slice(0, -1).reduce((value: any, key) => value[key], smaller)
  const key = path.at(-1)!
  if (Array.isArray(parent)) parent.splice(Number(key), 1)
  else delete parent[key]
  return smaller
}

/** Takes away each part of a failing history that the failure does not need. */
export async function shrink(
  history: History,
  fault: string,
  play: (history: History) => Promise<string | undefined>,
) {
  let needed = 0
  while (needed < optionalParts(history).length) {
    const smaller = without(history, optionalParts(history)[needed])
    const smallerFault = await play(smaller)
    if (smallerFault) [history, fault] = [smaller, smallerFault]
    else needed++
  }
  return { history, fault }
}
