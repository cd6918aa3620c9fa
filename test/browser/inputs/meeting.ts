export interface Meeting {
  id: number
  title: string
  notes: string | null
  seats: number | null
  isPublic: boolean
  isOnline: boolean
  roomId: number | null
  topics: string[]
  day: string | null
  startsAt: string | null
  agenda?: File | null
}

export const meeting: Meeting = {
  id: 1,
  title: 'Plan trip',
  notes: null,
  seats: 10,
  isPublic: false,
  isOnline: true,
  roomId: 1,
  topics: ['Budget'],
  day: '2026-03-10T00:00:00.000Z',
  startsAt: '2026-03-10T02:30:00.000Z',
}

export const rooms = [
  { id: null, name: 'No room' },
  { id: 1, name: 'Attic' },
  { id: 2, name: 'Garden' },
]

export const topics = ['Budget', 'Dates', 'Route']
