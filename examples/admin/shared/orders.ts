// The form and the server check an order with the same schema, so they give the same messages.
import { z } from 'zod'

export const statuses = ['draft', 'ordered', 'delivered'] as const

/** What PostgreSQL's `integer` can hold. */
export const idSchema = z.int32().positive()

/** Text that PostgreSQL can store: it has no NUL, and no half of a surrogate pair. */
export const textSchema = z.string().regex(/^[^\0\p{Cs}]*$/u, 'Remove the invisible characters')

const lineSchema = z.object({
  // With an id, two people's edits to different lines merge.
  id: z.uuid(),
  product: textSchema.trim().min(1, 'Name the product').max(80, 'Use 80 characters at most'),
  quantity: z.int('Enter a whole number').min(1, 'Order 1 or more').max(9999, 'Order 9,999 at most'),
  price: z
    .number('Enter a price')
    .min(0, 'Enter 0 or more')
    .max(99_999, 'Enter 99,999 at most')
    .multipleOf(0.01, 'Use whole cents'),
})

export const orderSchema = z.object({
  title: textSchema.trim().min(1, 'Give the order a title').max(80, 'Use 80 characters at most'),
  supplierId: z.int32('Choose a supplier'),
  status: z.enum(statuses),
  dueOn: z.iso.date('Choose a day'),
  notes: textSchema.max(2000, 'Use 2,000 characters at most'),
  lines: z.array(lineSchema).min(1, 'Add at least one line').max(50, 'Use 50 lines at most'),
})

export type Status = (typeof statuses)[number]
export type Line = z.infer<typeof lineSchema>
export type OrderData = z.infer<typeof orderSchema>

export interface Order extends OrderData {
  id: number
  /** Worked out by the server, so that the table can sort by it. */
  total: number
}

export interface Supplier {
  id: number
  name: string
  city: string
}

export function totalOf(lines: Line[]) {
  const cents = lines.reduce((sum, line) => sum + line.quantity * Math.round(line.price * 100), 0)
  return cents / 100
}

export const newLine = (): Line => ({ id: crypto.randomUUID(), product: '', quantity: 1, price: 0 })
