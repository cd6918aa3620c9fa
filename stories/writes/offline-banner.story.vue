<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import OfflineBanner from './offline-banner.vue'
import source from './offline-banner.vue?raw'
</script>

<template>
  <DemoStory id="offline-banner" title="Offline banner" manual="offline#show-what-is-waiting" :source>
    <DemoUser name="You"><OfflineBanner /></DemoUser>

    <template #about>
      <p>
        Go offline and tick some tasks. <code>useSyncStatus</code> lists the writes that wait, and can cancel
        each.
      </p>
      <p>Go online, and the rest are sent. With an outbox, they would also outlast a reload.</p>
    </template>
  </DemoStory>
</template>
