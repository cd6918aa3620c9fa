/** The arguments of each standard method that come before its params. */
export const METHOD_ARGUMENTS: Record<string, ('id' | 'data')[] | undefined> = {
  find: [],
  get: ['id'],
  create: ['data'],
  update: ['id', 'data'],
  patch: ['id', 'data'],
  remove: ['id'],
}
