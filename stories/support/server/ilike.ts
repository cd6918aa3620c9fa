import sift, { createEqualsOperation, type Query } from 'sift'

function $ilike(pattern: string, ...rest: [Query<unknown>, Parameters<typeof createEqualsOperation>[2]]) {
  const parts = pattern
    .split(/%+/)
    .map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('_', '.'))
  const expression = new RegExp(`^${parts.join('.*')}$`, 'is')
  return createEqualsOperation(
    (value: unknown) => typeof value === 'string' && expression.test(value),
    ...rest,
  )
}

/** Options that teach the memory adapter the `$ilike` of SQL databases. */
export const withIlike = {
  operators: ['$ilike'],
  matcher: (query: object) => sift(query, { operations: { $ilike } }),
}
