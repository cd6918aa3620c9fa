import { MemoryService, type MemoryServiceOptions } from '@feathersjs/memory'

/** A memory adapter that holds a copy of `rows`, allows multi writes, and numbers new rows after them. */
export function memoryService<T extends object>(rows: readonly T[], options: MemoryServiceOptions<T> = {}) {
  const idOf = (row: T) => row[(options.id ?? 'id') as keyof T]
  const copies: T[] = JSON.parse(JSON.stringify(rows))
  return new MemoryService<T>({
    multi: true,
    store: Object.fromEntries(copies.map((row) => [idOf(row), row])),
    startId: copies.reduce((last, row) => Math.max(last, Number(idOf(row)) || 0), 0) + 1,
    ...options,
  })
}
