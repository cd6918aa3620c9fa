import { beforeEach, expect, test } from 'vitest'
import { useFakeClock } from '../races/set-up.js'
import type { Setup } from './support/network.js'
import { replay } from './support/world.js'

/** Histories that once failed, shrunk. `test/simulation/README.md` explains their steps. */
const FOUND: (Setup & { name: string; script: string })[] = [
  {
    name: 'a creation that its removal has overtaken does not bring the record back',
    network: 'late events',
    stamp: 'versionField',
    script: 'bob eagerPatch 2 6, cy create 1, ann remove 6, cy run, bob run, ann run, server publish 2',
  },
  {
    name: "a create's answer does not bring back a record that was removed meanwhile",
    network: 'slow hooks',
    stamp: 'plain',
    script: `ann get 1, ann run, ann answer, ann patch 4 0, ann refresh, ann run 1, ann run, ann eagerCreate 0,
      server publish, ann answer, ann run, server publish, ann hear, ann hear, ann remove 6, ann answer,
      ann hear, ann hear, ann run 1, ann answer 1, ann run, ann hear, server publish, ann hear, ann hear,
      wait 600, ann answer, ann hear`,
  },
  {
    name: 'the repeated echo of a create in flight does not bring back the removed record',
    network: 'slow hooks',
    stamp: 'plain',
    script: `ann repeat, ann create open, ann run, ann patch 6 6, bob next, bob remove 6, ann watch 2, bob run 1,
      ann run, ann answer, ann run, ann hear, server publish, server publish, server repeat, ann hear, ann hear,
      ann hear, ann answer, ann hear`,
  },
  {
    name: 'a removal that is held for one create applies as soon as another names the record',
    network: 'prompt events',
    stamp: 'none',
    script: `ann edit new, ann save 0, ann run, ann answer, ann hear, ann hear, ann create open, ann run,
      ann eagerCreate 4, server remove 7, ann answer, ann hear, ann hear, ann hear`,
  },
  {
    name: 'a removal that is held for a create applies as soon as a plain create names the record',
    network: 'slow hooks',
    stamp: 'versionField',
    script: `ann update 6 4, ann create open, ann run, ann run, bob eagerRemove 6, server publish, ann answer,
      bob run, server publish, ann answer, ann eagerCreate 0, ann hear, ann hear, ann hear, ann hear`,
  },
  {
    name: 'a page that was cut from a version that never showed is fetched again',
    network: 'slow hooks',
    stamp: 'versionField',
    script: `cy eagerCreate 6, cy run, server publish, cy hear, cy answer, cy hear, server patch 1 done,
      ann patch 4 4, bob eagerPatch 6 1, ann run, bob run, server publish, cy next, cy run, server publish,
      server patch 6 6, server publish 1`,
  },
  {
    name: 'a get that finds nothing while other news of the record comes is made again',
    network: 'REST',
    stamp: 'plain',
    script: 'ann mute, ann remove 6, ann remove 1, ann eagerCreate done, ann run 2, ann run, ann answer 1',
  },
  {
    name: "an event that was put in doubt is not lost to a write's older answer",
    network: 'late events',
    stamp: 'none',
    script: `ann mute, ann eagerPatch 1 open, ann run, ann answer, server publish, ann hear, ann patch 1 done,
      ann eagerCreate 6, ann run, server patch 1 4, server publish, ann run, server publish, ann answer 1`,
  },
  {
    name: 'a total counts the events that our own remove has overtaken',
    network: 'prompt events',
    stamp: 'none',
    script: `ann eagerPatch 1 2, ann run, cy hear, ann patch 2 1, wait 1100, cy eagerRemove 2,
      cy eagerCreate open, cy run`,
  },
  {
    name: 'a total counts the creation of a record that we have already removed',
    network: 'slow hooks',
    stamp: 'none',
    script: `wait 1100, cy remove 6, ann create 4, ann run, cy eagerCreate 0`,
  },
  {
    name: 'a total does not lose a record whose removal overtook its creation',
    network: 'slow hooks',
    stamp: 'versionField',
    script: `server create 1, ann create 1, server publish, ann run, wait 1100, bob remove 7, bob run,
      server publish 1`,
  },
  {
    name: "a new record stays when its create's answer is older than its events",
    network: 'slow hooks',
    stamp: 'versionField',
    script: `bob prev, ann patchAll 1 4, bob eagerCreate done, bob run 1, bob run, bob answer, bob hear,
      wait 600`,
  },
  {
    name: 'a new record keeps the version that a patch gave it before the create was answered',
    network: 'slow hooks',
    stamp: 'versionField',
    script: `ann repeat, ann patch 6 open, ann patch 6 open, ann run, ann answer, ann refuse, ann hear,
      ann run, ann hear, ann eagerCreate done, ann eagerPatch 6 0, ann run, ann run,
      server publish 1, ann answer, server publish, ann answer, server repeat, ann hear, ann hear,
      ann hear, ann hear, ann hear, ann run 1, ann run, ann answer 1, ann hear`,
  },
  {
    name: 'a check of a record is not undone by the late echo of its creation',
    network: 'prompt events',
    stamp: 'plain',
    script: `cy find, ann eagerCreate 2, ann mute, cy update 1 done, cy patch 6 2, ann refresh, ann create 0,
      ann repeat, cy run 1, cy run, ann run 2, ann run, ann answer, ann answer, cy run, ann run, ann answer`,
  },
  {
    name: "a get lets go of a record that the user's own write has hidden, though no event comes",
    network: 'late events',
    stamp: 'plain',
    traits: ['numeric booleans', 'hidden filter', 'populated field', 'secret field'],
    script: 'bob mute, bob patch 1 4',
  },
  {
    name: 'a form checks its record itself once a get has moved on to an id that fails',
    network: 'late events',
    stamp: 'plain',
    traits: ['hidden filter'],
    script: 'bob watch 4, bob run, bob patch 1 4, bob edit 1, bob run 1',
  },
  {
    name: "a write's answer does not undo a later event for a record that a hidden filter had taken away",
    network: 'late events',
    stamp: 'plain',
    traits: ['numeric booleans', 'hidden filter', 'populated field', 'secret field'],
    script: `ann patchAll 6 4, ann run, server publish, ann hear, ann answer, ann hear, ann hear, ann hear, bob hear,
      ann hear, ann hear, ann run, ann answer, ann hear, ann run, ann answer, ann hear, wait 300, ann get 4,
      ann find, ann run, ann run, ann answer, ann answer, ann patch 1 done, ann hear, ann hear, ann run 1,
      bob patch 1 2, bob run 1, server publish, server publish, ann hear, ann run, ann answer 1, ann hear,
      ann hear, ann answer, ann hear`,
  },
  {
    name: 'a record that was not found leaves the store, though the page that was to confirm it has closed',
    network: 'REST',
    stamp: 'none',
    script: `ann patch 1 done, ann run, ann answer, ann run, ann answer, ann remove 2, ann mute, ann run, ann answer,
      ann run, ann answer, ann create 6, ann next`,
  },
]

beforeEach(useFakeClock)

test.each(FOUND.map((found) => [found.name, found] as const))('%s', async (_name, { script, ...setup }) => {
  await expect(replay(setup, script)).resolves.toBeUndefined()
})
