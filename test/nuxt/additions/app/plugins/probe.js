/* global defineNuxtPlugin, document, useBackup, useFeathers */

/** Tells the test, once the page has hydrated, whose `useBackup` it got and what the payload kept. */
export default defineNuxtPlugin((nuxtApp) => {
  const tasks = useFeathers().api.service('tasks')
  if (import.meta.server) {
    tasks.createInStore({ id: 1, steps: [{ at: new Date(5) }], link: new URL('https://example.com') })
  }
  nuxtApp.hook('app:suspense:resolve', () => {
    const { steps, link } = tasks.getFromStore(1).value
    Object.assign(document.documentElement.dataset, { backup: useBackup(), task: `${+steps[0].at} ${link}` })
  })
})
