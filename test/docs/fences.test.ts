import { expect, it } from 'vitest'
import { typeErrors } from './check.js'
import { allPages, fencesOf, readFences } from './fences.js'

const pages = process.env.PAGES?.split(/\s+/) ?? allPages()

// Compiled with the pages, to show that the check can fail.
const misspelt = `
\`\`\`ts
const task = await api.service('tasks').get(1)
task.titel
\`\`\`

\`\`\`vue
<FeathersFind service="tasks" v-slot="{ items }">
  {{ items[0].titel }}
</FeathersFind>
\`\`\`
`

it('compiles every ts and vue fence of the docs', { timeout: 600_000 }, () => {
  const fences = Object.fromEntries(pages.map((page) => [page, readFences(page)]))
  const errors = typeErrors({ ...fences, 'misspelt.md': fencesOf(misspelt) })
  const isPlanted = (error: string) => error.startsWith('misspelt.md')

  expect(errors.filter((error) => !isPlanted(error)).join('\n')).toBe('')
  expect(errors.filter(isPlanted)).toEqual([
    expect.stringMatching(/^misspelt.md:4: .*'titel'/),
    expect.stringMatching(/^misspelt.md:9: .*'titel'/),
  ])
})
