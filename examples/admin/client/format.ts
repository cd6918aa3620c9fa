import type { Status } from '../shared/orders'

const money = new Intl.NumberFormat('en', { style: 'currency', currency: 'EUR' })
// A day such as '2030-01-05' is read as midnight in UTC, so it must be shown in UTC too.
const day = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })

export const formatMoney = (amount: number) => money.format(amount)
export const formatDay = (text: string) => day.format(new Date(text))
export const formatSize = (bytes: number) => `${Math.ceil(bytes / 1024)} kB`
export const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`

export const statusLabels: Record<Status, string> = {
  draft: 'Draft',
  ordered: 'Ordered',
  delivered: 'Delivered',
}
export const statusItems = Object.entries(statusLabels).map(([value, title]) => ({ value, title }))
