<script setup lang="ts">
import { FeathersFind } from 'feathers-pinia-kit'

defineProps<{ rooms: string[] }>()
</script>

<template>
  <div class="columns">
    <FeathersFind
      v-for="room in rooms"
      :key="room"
      v-slot="{ items, total }"
      service="lots"
      :query="{ room, $sort: { bid: -1 }, $limit: 8 }"
      local
    >
      <table class="numbers">
        <caption>
          {{
            room
          }}
          <span class="muted">({{ total.toLocaleString() }})</span>
        </caption>
        <tbody>
          <tr v-for="lot in items" :key="lot.__key">
            <td>Lot {{ lot.id }}</td>
            <td>{{ lot.bid.toLocaleString() }}</td>
          </tr>
        </tbody>
      </table>
    </FeathersFind>
  </div>
</template>
