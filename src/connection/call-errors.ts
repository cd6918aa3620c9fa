/** The errors of calls that the server never answered. */
import { Conflict, Timeout } from '@feathersjs/errors'

/** A failed request: a Feathers error, or a network error, which has no `code`. */
export interface RequestError extends Error {
  /** The HTTP status. */
  code?: number
  /** What the server added, such as Ajv's findings. */
  data?: unknown
}

const namedError = (name: string, message: string) => Object.assign(new Error(message), { name })

export const cancelled = (): Error =>
  namedError('Cancelled', 'The call was cancelled before it went out: its user, list or store is gone.')

export const takenBack = (): Error => namedError('Cancelled', 'The write was cancelled before it went out.')

export const isCancellation = (error: unknown): boolean => (error as Error | null)?.name === 'Cancelled'

/** `conflicts` has the three values of each path that clashes. */
export const clashed = (conflicts: object): Error =>
  new Conflict(`Someone else has changed ${Object.keys(conflicts).join(', ')}, so the save was not made.`, {
    conflicts,
  })

export const isClash = (error: unknown): boolean => error instanceof Conflict && !!error.data?.conflicts

export const parentFailed = (tempId: string, cause: unknown): Error =>
  Object.assign(
    namedError('DependencyFailed', `The write was not sent: it refers to ${tempId}, which was not created.`),
    { code: 424, cause },
  )

export const outcomeUnknown = (): Error =>
  namedError('OutcomeUnknown', 'The connection dropped during this write, so its outcome is unknown.')

export const stillUnknown = (cause: unknown): Error =>
  Object.assign(namedError('OutcomeUnknown', 'This write got no answer, and its outcome is unknown.'), {
    cause,
  })

export const createdMaybe = (): Error =>
  namedError(
    'OutcomeUnknown',
    'This record was being created when the page closed. Check whether it exists before saving it again.',
  )

export const cutOff = (): Error =>
  namedError(
    'CutOff',
    'The connection dropped during this read three times in a row. ' +
      "If its query is over the server's size limit (maxHttpBufferSize), split it.",
  )

export const isCutOff = (error: unknown): boolean => (error as Error | null)?.name === 'CutOff'

export const unanswered = (ms: number): Error => new Timeout(`The server did not answer within ${ms} ms.`)

export const unsent = (ms: number): Error =>
  new Timeout(`The server could not be reached within ${ms} ms, so the call was not sent.`, {
    wasSent: false,
  })

export const unansweredWrite = (ms: number): Error =>
  Object.assign(
    new Timeout(`The server did not answer this write within ${ms} ms, so its outcome is unknown.`),
    {
      name: 'OutcomeUnknown',
    },
  )
