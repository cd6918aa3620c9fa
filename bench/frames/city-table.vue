<script setup>
import { FeathersFind, FeathersFormWrapper } from 'feathers-pinia-kit'

defineProps({ query: { type: Object, required: true }, local: Boolean })
</script>

<template>
  <FeathersFind v-slot="{ items, total }" service="cities" :query="query" :local="local">
    <p>{{ total }} cities</p>
    <table>
      <tbody>
        <FeathersFormWrapper
          v-for="city in items"
          :key="city.__key"
          v-slot="{ clone, submit, isDirty }"
          :item="city"
        >
          <tr>
            <td>{{ clone.id }}</td>
            <td>
              <form @submit="submit">
                <input v-model="clone.name" />
                <button :disabled="!isDirty">Save</button>
              </form>
            </td>
            <td>{{ clone.population }}</td>
          </tr>
        </FeathersFormWrapper>
      </tbody>
    </table>
  </FeathersFind>
</template>
