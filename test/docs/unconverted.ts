/** Pages that are still being written, and may be linked to already. */
export const isUnwritten = (page: string) => page === 'examples/admin' || page === 'docs/devtools.md'
