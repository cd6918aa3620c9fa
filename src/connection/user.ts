/** Who is signed in on a client. Only this file changes the user's state. */
import { noop } from '../support/diagnostics.js'
import type { AnyData } from '../support/types.js'
import type { Announce } from './changes.js'
import { latestSignIn } from './feathers-internals.js'
import type { FeathersClient } from './feathers-types.js'
import { ownerOf } from './token.js'

/** `expired`: the server refused to sign the user in again after a drop. Their data stays, as they usually come back. */
type UserState = 'signed-out' | 'signed-in' | 'expired'

/** How the latest user left. */
export interface Departure {
  owner?: string
  /** The logout was in another tab, which has cleared storage itself. */
  isFromOtherTab: boolean
}

export function createUser(client: FeathersClient, announce: Announce) {
  let state: UserState = 'signed-out'
  /** The last sign-in whose outcome is known. Any other is still under way. */
  let settledSignIn: unknown

  function adopt(result: AnyData, attempt = latestSignIn(client)) {
    if (!user.isSignedIn()) return
    user.owner ??= ownerOf(result)
    user.token = result.accessToken
    settledSignIn = attempt
  }

  const user = {
    /** The id of the user whose data the stores hold. */
    owner: undefined as string | undefined,
    token: undefined as unknown,
    departure: undefined as Departure | undefined,
    isSignedIn: (): boolean => state === 'signed-in',

    /** Takes over whoever signed in while nobody was listening. */
    readFromClient(): void {
      user.owner = undefined
      state = client.authentication?.authenticated ? 'signed-in' : 'signed-out'
      const attempt = latestSignIn(client)
      if (user.isSignedIn()) attempt?.then((result) => adopt(result, attempt), noop)
    },

    signIn(result: AnyData): void {
      const owner = ownerOf(result)
      if (user.owner !== undefined && user.owner !== owner) user.leave()
      const isNew = !user.isSignedIn()
      state = 'signed-in'
      user.owner = owner
      adopt(result)
      announce({ type: 'login', result, isNew })
    },

    expire(error: unknown): void {
      state = 'expired'
      announce({ type: 'expire', error })
    },

    leave(isFromOtherTab = false): void {
      state = 'signed-out'
      user.token = undefined
      user.departure = { owner: user.owner, isFromOtherTab }
      user.owner = undefined
      announce({ type: 'leave' })
    },

    /** Whether the params of a call are those of the user who has left. */
    isFormer(params?: AnyData): boolean {
      const formerOwner = user.departure?.owner
      return formerOwner !== undefined && formerOwner !== user.owner && formerOwner === ownerOf(params)
    },

    isSettled: (attempt: Promise<unknown>): boolean => attempt === settledSignIn,

    /** A sign-in under way that may replace the user. Feathers would hold a call and then send it as the next user. */
    handover(): Promise<unknown> | undefined {
      const attempt = latestSignIn(client)
      if (!attempt || user.isSettled(attempt) || user.owner === undefined) return
      return attempt.catch(noop).then(() => (settledSignIn = attempt))
    },
  }
  return user
}

export type User = ReturnType<typeof createUser>
