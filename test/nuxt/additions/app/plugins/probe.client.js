/* global defineNuxtPlugin, document, useBackup */

/** Tells the test when the page has hydrated, and whose `useBackup` was auto-imported. */
export default defineNuxtPlugin((nuxtApp) => {
  nuxtApp.hook('app:suspense:resolve', () => {
    document.documentElement.dataset.backup = useBackup()
  })
})
