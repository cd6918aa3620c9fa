import { expect, it } from 'vitest'
import { understandQuery } from '../../src/pages/understand-query.js'
import { Evidence } from '../../src/query/databases/evidence.js'
import { matters } from '../../src/query/page.js'

it.each([
  [{ projectId: 7, done: true }, ['done'], false],
  [{ projectId: 0, done: true }, ['done'], true],
  [{ projectId: 7, done: false }, ['projectId'], true],
  [{ done: true }, ['done'], true],
])(
  "an unseen row %j whose patch set %j matters to project 0's open tasks: %s",
  (row, setFields, expected) => {
    const { query } = understandQuery({ query: { projectId: 0, done: false } }, {}, new Evidence())
    const after = { id: 1, ...row }
    expect(matters(query!, { key: '1', before: undefined, after, received: after, setFields })).toBe(expected)
  },
)
