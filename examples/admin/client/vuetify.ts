import 'vuetify/styles'
import '@fontsource-variable/inter'
import './style.css'
import { createVuetify } from 'vuetify'
import { aliases, mdi } from 'vuetify/iconsets/mdi-svg'

const input = { variant: 'outlined', density: 'comfortable', color: 'primary' }

export const vuetify = createVuetify({
  icons: { defaultSet: 'mdi', aliases, sets: { mdi } },
  theme: {
    defaultTheme: 'light',
    themes: {
      light: {
        colors: {
          background: '#f5f6f4',
          primary: '#0f6b5c',
          success: '#1d6b35',
          info: '#1c58a8',
          warning: '#fdeec8',
          'on-warning': '#573a00',
          error: '#b3261e',
        },
        variables: { 'medium-emphasis-opacity': 0.7 },
      },
    },
  },
  defaults: {
    VAlert: { density: 'comfortable', rounded: 'lg' },
    VBtn: { variant: 'flat' },
    VCard: { border: true, flat: true, rounded: 'lg' },
    VSelect: input,
    VTextarea: input,
    VTextField: input,
  },
})
