export default defineNuxtConfig({
  compatibilityDate: '2026-01-01',
  modules: ['@pinia/nuxt', 'feathers-pinia-kit/nuxt'],
  devtools: { enabled: false },
  telemetry: false,
  // On Node 20, the build would leave out files that the REST client's dependencies load.
  nitro: { externals: { traceOptions: { conditions: ['node', 'production', 'module-sync'] } } },
  // NUXT_PUBLIC_API_URL overrides it.
  runtimeConfig: { public: { apiUrl: 'http://127.0.0.1:3030' } },
  app: { head: { title: 'Notes', htmlAttrs: { lang: 'en' }, link: [{ rel: 'icon', href: 'data:,' }] } },
})
