<script setup lang="ts">
import { useSyncStatus } from 'feathers-pinia-kit'
import { ref } from 'vue'
import { VBtn, VCard, VCardActions, VDialog } from 'vuetify/components'
import { useAuthStore } from '../auth'

const auth = useAuthStore()
const { hasUnsaved } = useSyncStatus()
const isAsking = ref(false)

function signOut() {
  if (hasUnsaved.value) isAsking.value = true
  else void auth.logout()
}
</script>

<template>
  <VBtn variant="text" @click="signOut">Sign out</VBtn>

  <VDialog v-model="isAsking" max-width="420" aria-label="Some changes are not saved">
    <VCard title="Some changes are not saved" text="If you sign out now, they are lost.">
      <VCardActions>
        <VBtn @click="isAsking = false">Stay</VBtn>
        <VBtn color="error" @click="auth.logout()">Sign out anyway</VBtn>
      </VCardActions>
    </VCard>
  </VDialog>
</template>
