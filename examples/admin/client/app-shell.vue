<script setup lang="ts">
import { FeathersDevtools } from 'feathers-pinia-kit/devtools'
import { RouterLink, RouterView } from 'vue-router'
import { VApp, VAppBar, VContainer, VMain, VSpacer } from 'vuetify/components'
import { useAuthStore } from './auth'
import SignOutButton from './components/sign-out-button.vue'
import SyncBanner from './components/sync-banner.vue'
import UndoBar from './components/undo-bar.vue'

const auth = useAuthStore()
</script>

<template>
  <VApp>
    <VAppBar flat border="b">
      <VContainer max-width="1160" class="d-flex align-center ga-3">
        <RouterLink
          to="/"
          class="d-flex align-center ga-3 text-title-medium font-weight-bold text-high-emphasis text-decoration-none"
        >
          <img src="./logo.svg" alt="" width="32" height="32" /> Stockroom
        </RouterLink>
        <VSpacer />
        <template v-if="auth.isAuthenticated">
          <span class="d-none d-sm-inline text-body-medium text-medium-emphasis">{{ auth.user?.email }}</span>
          <SignOutButton />
        </template>
      </VContainer>
    </VAppBar>

    <VMain>
      <VContainer max-width="1160" class="pb-16">
        <SyncBanner />
        <RouterView />
      </VContainer>
    </VMain>
    <UndoBar />
    <!-- It renders nothing in a build. -->
    <FeathersDevtools />
  </VApp>
</template>
