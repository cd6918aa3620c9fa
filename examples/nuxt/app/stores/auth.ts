export const useAuthStore = defineStore('auth', () => {
  const { api } = useFeathers()
  // With `onError`, a wrong password only sets `error`.
  return useAuth({ api, servicePath: 'users', onError() {} })
})
