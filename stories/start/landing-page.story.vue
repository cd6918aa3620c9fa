<script setup lang="ts">
import { DemoStory } from '../support/demo-story.js'
import DemoUser from '../support/demo-user.vue'
import TaskList from './task-list.vue'
import source from './task-list.vue?raw'

const tour = [
  { id: 'docs-tutorial', title: 'Tutorial', text: 'From an empty folder to a list that you can edit.' },
  { id: 'task-table', title: 'Lists', text: 'Pages that equal the server, and seldom ask it.' },
  { id: 'edit-conflict', title: 'Forms', text: 'Saves that send what changed, and lose no edit.' },
  { id: 'two-users', title: 'Real time', text: 'Two users, a bad network, and a log of the wire.' },
  { id: 'many-records', title: 'Speed', text: '100,000 records under a stream of events.' },
  { id: 'devtools-panel', title: 'Devtools', text: 'See why each list asked the server.' },
]
</script>

<template>
  <DemoStory id="landing-page" title="Welcome" manual="readme" icon="carbon:home" :source>
    <header class="hero stack">
      <h1>Your Feathers API, live in a Vue template</h1>
      <p class="muted">
        Renderless components list, page, edit and save your records. A Pinia store keeps them in step with
        the server and with every other user.
      </p>
    </header>

    <DemoUser name="Try it"><TaskList /></DemoUser>

    <nav class="tour" aria-label="Where to go next">
      <a v-for="{ id, title, text } in tour" :key="id" class="card" :href="`./#/story/${id}`" target="_top">
        <b>{{ title }}</b>
        <span class="muted">{{ text }}</span>
      </a>
    </nav>

    <template #about>
      <p>Each story runs against a real Feathers app inside this page, so nothing else has to start.</p>
      <p>Its switches slow the link, fail calls or cut it, and its log shows what crosses the wire.</p>
      <p>The source below is the whole example, ready to copy.</p>
    </template>
  </DemoStory>
</template>
