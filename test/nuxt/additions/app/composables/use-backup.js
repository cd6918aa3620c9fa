/** It has the name of one of the library's composables. */
export const useBackup = () => "the app's own"
