import { useAuth, useFeathers } from 'feathers-pinia-kit'
import { defineStore } from 'pinia'

export const useAuthStore = defineStore('auth', () => {
  const { api } = useFeathers()
  // With a handler, a wrong password does not reject. The pages show it from `error`.
  return useAuth({ api, servicePath: 'users', onError() {} })
})
