<script setup lang="ts">
import { mdiDeleteOutline, mdiPaperclip } from '@mdi/js'
import { useFeathers } from 'feathers-pinia-kit'
import { ref, useTemplateRef } from 'vue'
import { VBtn, VCard, VCardText } from 'vuetify/components'
import { fileTypes, MAX_FILE_BYTES, TOO_LARGE, WRONG_TYPE, type Attachment } from '../../shared/attachments'
import { formatSize } from '../format'
import { leaveToBanner } from '../writes'

const props = defineProps<{ orderId: number }>()

const attachments = useFeathers().api.service('attachments')
// With `temps`, a file that is still on its way is listed too.
const files = attachments.useFind(
  () => ({ query: { orderId: props.orderId, $sort: { id: 1 } }, temps: true }),
  {
    paginateOn: 'server',
  },
)

const accepted = fileTypes.map(({ type }) => type)
const picker = useTemplateRef('picker')
const problem = ref('')

/** The server checks again. This spares the wait, and a message so large that it would close the socket. */
function problemWith(file: File) {
  if (!accepted.includes(file.type)) return WRONG_TYPE
  return file.size > MAX_FILE_BYTES ? TOO_LARGE : ''
}

function upload(event: Event) {
  const input = event.target as HTMLInputElement
  const file = input.files?.[0]
  // Otherwise choosing the same file again would be no change.
  input.value = ''
  if (!file) return
  problem.value = problemWith(file)
  if (problem.value) return
  attachments
    .create({ orderId: props.orderId, name: file.name, content: file }, { eager: true })
    .catch(leaveToBanner)
}

async function download({ id, name, type }: Attachment) {
  try {
    const { content } = await attachments.download({ id })
    const href = URL.createObjectURL(new Blob([content], { type }))
    Object.assign(document.createElement('a'), { href, download: name }).click()
    URL.revokeObjectURL(href)
  } catch (error) {
    problem.value = (error as Error).message
  }
}
</script>

<template>
  <VCard tag="section" aria-label="Files">
    <VCardText class="pa-sm-6">
      <h2 class="text-title-medium my-0">Files</h2>
      <p class="text-medium-emphasis mt-1">Quotes and delivery notes: PDF, PNG or JPEG, up to 2 MB.</p>

      <ul class="pa-0 mb-4">
        <li v-for="file in files.data" :key="file.__key" class="d-flex align-center ga-2 border-t py-1">
          <span v-if="file.__isTemp" class="py-2 text-truncate">Uploading {{ file.name }}…</span>
          <template v-else>
            <a href="#" class="text-primary text-truncate me-auto" @click.prevent="download(file)">{{
              file.name
            }}</a>
            <span class="amount text-medium-emphasis">{{ formatSize(file.size) }}</span>
            <VBtn
              :icon="mdiDeleteOutline"
              variant="text"
              size="small"
              :aria-label="`Delete ${file.name}`"
              @click="file.remove({ eager: true }).catch(leaveToBanner)"
            />
          </template>
        </li>
      </ul>

      <input ref="picker" type="file" :accept="accepted.join()" hidden @change="upload" />
      <VBtn :prepend-icon="mdiPaperclip" variant="tonal" color="primary" @click="picker?.click()"
        >Attach a file</VBtn
      >
      <p v-if="problem || files.error" role="alert" class="text-error mb-0">
        {{ problem || files.error?.message }}
      </p>
    </VCardText>
  </VCard>
</template>
