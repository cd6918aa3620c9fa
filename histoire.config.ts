import { HstVue } from '@histoire/plugin-vue'
import { defaultColors, defineConfig } from 'histoire'
import { tree } from './stories/site/contents.js'
import { writeDocPages } from './stories/site/doc-pages.js'
import { adaptMarkdown, dropUnusedGrammars } from './stories/site/markdown.js'
import { patchHistoire } from './stories/site/patch-histoire.js'

dropUnusedGrammars()

export default defineConfig({
  plugins: [HstVue()],
  setupFile: 'stories/site/setup.ts',
  storyMatch: ['stories/**/*.story.vue', writeDocPages()],
  storyIgnored: ['**/node_modules/**', '**/dist/**', '**/.git/**'],
  outDir: process.env.SITE_DIR ?? '.histoire/dist',
  // A static host then needs no rewrite rule.
  routerMode: 'hash',
  tree,
  // The stories follow the light and dark themes.
  backgroundPresets: [],
  markdown: adaptMarkdown,
  theme: {
    title: 'feathers-pinia-kit',
    logo: { light: './stories/site/name-light.svg', dark: './stories/site/name-dark.svg' },
    favicon: 'logo.svg',
    colors: { primary: defaultColors.indigo },
  },
  vite: {
    plugins: [patchHistoire()],
    publicDir: 'stories/site/public',
    server: { host: '127.0.0.1' },
    build: {
      chunkSizeWarningLimit: 5000,
      rollupOptions: {
        // Histoire probes for optional set-up functions, which Rollup takes for mistakes.
        onwarn(warning, warn) {
          if (warning.code !== 'MISSING_EXPORT' || !warning.id?.includes('histoire/')) warn(warning)
        },
      },
    },
    optimizeDeps: {
      // A package that is found late makes Vite reload the page in the middle of the first visit.
      entries: ['stories/**/*.vue'],
      include: [
        '@feathersjs/authentication-client',
        '@feathersjs/errors',
        '@feathersjs/feathers',
        '@feathersjs/memory',
        '@feathersjs/socketio-client',
        '@feathersjs/transport-commons',
        '@socket.io/component-emitter',
        'fast-copy',
        'lz-string',
        'pinia',
        'shiki/core',
        'shiki/engine/javascript',
        'shiki/langs/html.mjs',
        'shiki/themes/github-dark.mjs',
        'sift',
        'vue',
        'zod',
      ],
    },
  },
})
