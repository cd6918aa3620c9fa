import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  plugins: [vue()],
  // By default Vite would serve every file of this folder, the database and the secret among them.
  server: { fs: { allow: ['index.html', 'client', 'shared', 'node_modules'] } },
  test: {
    environment: 'happy-dom',
    // Vuetify imports CSS files, which Node cannot load by itself.
    server: { deps: { inline: ['vuetify'] } },
  },
})
