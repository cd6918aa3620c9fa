import { describe, expect, it } from 'vitest'
import { outcomeUnknown } from '../../src/connection/call-errors.js'
import { decideKeyedFailure } from '../../src/sync/writes/safe-rules.js'

const status = (code: number, safeWrites?: string) =>
  Object.assign(new Error(), { code, data: { safeWrites } })

describe('a write under a key that fails', () => {
  it.each([
    ['a drop', outcomeUnknown(), {}, 'resend'],
    ['a gateway that gave up', status(504), {}, 'resend'],
    ['a busy server', status(503, 'busy'), {}, 'resend'],
    ['the tenth drop', outcomeUnknown(), { sends: 10 }, 'leave-open'],
    ['a drop with no time left', outcomeUnknown(), { hasTimeLeft: false }, 'leave-open'],
    ['a crash', status(409, 'outcome-unknown'), { isRepeat: true }, 'leave-open'],
    ['a result that is gone', status(409, 'result-unavailable'), { isRepeat: true }, 'count-as-made'],
    ['a changed field', status(409, 'changed'), {}, 'new-attempt'],
    ['an old key, first sent', status(409, 'key-expired'), {}, 'new-attempt'],
    ['an old key, sent before', status(409, 'key-expired'), { isRepeat: true }, 'leave-open'],
    ['a 401, first sent', status(401), {}, 'fail'],
    ['a 401, sent before', status(401), { isRepeat: true }, 'resend-after-sign-in'],
    ["the service's own 409", status(409), {}, 'fail'],
  ])('after %s', (_, error, facts, action) => {
    const decision = decideKeyedFailure({ error, isRepeat: false, sends: 1, hasTimeLeft: true, ...facts })
    expect(decision.action).toBe(action)
  })
})
