<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import SigningIn from './signing-in.vue'
import source from './signing-in.vue?raw'
</script>

<template>
  <DemoStory id="signing-in" title="A sign-in form" manual="auth#sign-in" :source>
    <DemoUser name="You"><SigningIn /></DemoUser>

    <template #about>
      <p>
        Sign in as alice@example.com or bob@example.com, with the password <code>feathers</code>. Try a wrong
        one too.
      </p>
      <p>Signing out empties the stores, so the next user sees nothing of the last.</p>
    </template>
  </DemoStory>
</template>
