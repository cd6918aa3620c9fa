/** The pages whose examples do not stand alone yet. */
const unconverted = [
  'docs/associations.md',
  'docs/auth.md',
  'docs/databases.md',
  'docs/lists.md',
  'docs/server-rendering.md',
]

const isUnconvertedReference = (page: string) =>
  /docs\/(forms|keeping-input|offline|safe-writes|records|guarantees|persistence|memory|typescript|options.*|model-functions|from-.*|performance|reference\/(feathers-.*|use-(backup|clones|find|form|get|pagination|sync-status)))\.md/.test(
    page,
  )

export const isConverted = (page: string) => !unconverted.includes(page) && !isUnconvertedReference(page)

/** Pages that are still being written, and may be linked to already. */
export const isUnwritten = (page: string) =>
  page === 'examples/admin' ||
  !isConverted(page) ||
  /docs\/(testing|devtools|tables|search|uploads|deploying|reference\/(use-auth|associate))\.md/.test(page)
