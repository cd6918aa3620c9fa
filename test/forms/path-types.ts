// Checked by the compiler: a misspelt path must not compile.
import type { UseFormReturn } from 'feathers-pinia-kit'

interface Order {
  due: Date | null
  address?: { zip: string }
  lines: { name: string; parts: Order['lines'] }[]
  extra: Record<string, unknown>
}

export function usePaths({ field, message, touched }: UseFormReturn<Order>, index: number) {
  field('due')
  field('address.zip')
  field(`lines.${index}.name`)
  field('lines.0.parts.1.parts.2.name')
  message('extra.anything')
  // @ts-expect-error -- no such field
  field('dew')
  // @ts-expect-error -- no such field of an item
  message(`lines.${index}.nmae`)
  // @ts-expect-error -- a Date has no fields
  field('due.getTime')
  // @ts-expect-error -- no such nested field
  void touched.value['address.zap']
  return touched.value[`lines.${index}.name`]
}
