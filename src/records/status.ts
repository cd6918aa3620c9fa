/**
 * Where a record is in its life.
 * - `unstored`: made with `new`, evicted, or taken out of the store. It can be stored (again).
 * - `stored`: in the store.
 * - `hidden`: in the store, but not shown, as an eager remove is out.
 * - `removed`: the server has removed it. It comes back only if the app or the server stores it again.
 * - `expired`: it was stored for a user who has left, and can never be saved or stored again.
 */
export type Life = 'unstored' | 'stored' | 'hidden' | 'removed' | 'expired'

/** What the store knows about a record. Others read it, and tell it what has happened. */
export class RecordStatus {
  /** Only `Records` moves a record through its life. */
  private currentLife: Life = 'unstored'
  // Most records never have these, so they take no room until they do.
  declare private plain?: boolean
  declare private unsent?: boolean
  declare private provisional?: boolean
  declare private ownRemoval?: boolean
  declare private written?: boolean
  declare private rewritten?: boolean

  get life(): Life {
    return this.currentLife
  }

  /** Whether it is in the store, shown or not. */
  get isStored(): boolean {
    return this.currentLife === 'stored' || this.currentLife === 'hidden'
  }

  /** It was put into Pinia's state from outside, and is no instance yet. */
  get isPlain(): boolean {
    return !!this.plain
  }

  /** The app made it, so the server may have none of its fields. */
  get isUnsent(): boolean {
    return !!this.unsent
  }

  /** It is a new record that is in the store only because a form is open on it. */
  get isProvisional(): boolean {
    return !!this.provisional
  }

  /** This client is removing it, or has. */
  get isRemovedByUs(): boolean {
    return !!this.ownRemoval
  }

  /** An event, or the answer to a write, has come for it. A record that was only read has had neither. */
  get hasHadWrite(): boolean {
    return !!this.written
  }

  /** One of those was for a write after its creation. */
  get hasHadLaterWrite(): boolean {
    return !!this.rewritten
  }

  /** For `Records` alone. */
  moveTo(life: Life): void {
    // The id of a record that we removed is in use again.
    if (this.ownRemoval && this.currentLife === 'removed') this.ownRemoval = false
    this.currentLife = life
  }

  notePlain(): void {
    this.plain = true
  }

  noteMadeByApp(): void {
    this.unsent = true
  }

  noteOpenedByForm(): void {
    this.provisional = true
  }

  /** The app wants it in the store, with or without a form. */
  noteKept(): void {
    if (this.provisional) this.provisional = false
  }

  noteOnServer(): void {
    if (this.unsent) this.unsent = false
    this.noteKept()
  }

  noteWrite(kind: 'creation' | 'later'): void {
    this.written = true
    if (kind === 'later') this.rewritten = true
  }

  /** Under a new id it has had no write, unless an event for that id came before the answer that named it. */
  noteNewId(early: RecordStatus | undefined): void {
    this.written = !!early?.written
  }

  noteOwnRemoval(state: 'started' | 'failed'): void {
    this.ownRemoval = state === 'started'
  }
}
