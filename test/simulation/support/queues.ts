/** Something that waits for its turn: a request, an answer or an event. */
export interface Ticket {
  queue: string
  run(): unknown
}

/** Everything that is under way, by the name of the queue that it waits in. Nothing moves by itself. */
export class Queues {
  private readonly waiting: Ticket[] = []
  private readonly ordered = new Set<string>()
  onAdd?: (ticket: Ticket) => void

  /** In an ordered queue, nothing overtakes. */
  add(queue: string, isOrdered: boolean, run: () => unknown) {
    const ticket = { queue, run }
    if (isOrdered) this.ordered.add(queue)
    this.waiting.push(ticket)
    this.onAdd?.(ticket)
  }

  /** Resolves when its turn has come. */
  turn = (queue: string, isOrdered = false) =>
    new Promise<void>((resolve) => this.add(queue, isOrdered, resolve))

  waitingIn = (queue: string) => this.waiting.filter((ticket) => ticket.queue === queue)

  oldest = (): Ticket | undefined => this.waiting[0]

  /** The step that lets a ticket go, or else the one that is ahead of it. */
  stepFor(ticket: Ticket): string | undefined {
    const queued = this.waitingIn(ticket.queue)
    const place = this.ordered.has(ticket.queue) ? 0 : queued.indexOf(ticket)
    if (queued[place]) return place ? `${ticket.queue} ${place}` : ticket.queue
  }

  take(ticket: Ticket | undefined): Ticket | undefined {
    return ticket && this.waiting.splice(this.waiting.indexOf(ticket), 1)[0]
  }

  release(queue: string, place = 0) {
    this.take(this.waitingIn(queue)[this.ordered.has(queue) ? 0 : place])?.run()
  }

  lose(queue: string) {
    for (const ticket of this.waitingIn(queue)) this.take(ticket)
  }
}
