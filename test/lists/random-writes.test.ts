import fc from 'fast-check'
import { describe, it } from 'vitest'
import { memoryApp } from '../support/memory-app.js'
import { settle } from '../support/settle.js'
import { histories, play, search, timeout, type History } from './histories.js'
import { rest, useFakeTime } from './support.js'

useFakeTime()

function playInMemory(history: History, paginate: { default: number; max: number } | false) {
  const tasks = history.rows.map((row, at) => ({ id: at + 1, ...row }))
  const { client, server, holdEvents } = memoryApp({ tasks }, { paginate })
  return play(history, { client, service: server.service('tasks'), holdEvents, drain: settle, rest })
}

const paged = { default: 10, max: 100 }

describe('pages under random writes, on the memory adapter', { timeout }, () => {
  it('equal a fresh query at rest', async () => {
    await fc.assert(
      fc.asyncProperty(histories, (history) => playInMemory(history, paged)),
      search(150),
    )
  })

  it('equal a fresh query where the service answers bare arrays', async () => {
    await fc.assert(
      fc.asyncProperty(histories, (history) => playInMemory(history, false)),
      search(75),
    )
  })
})
