export const MAX_FILE_BYTES = 2 * 1024 * 1024
export const MAX_FILES_PER_ORDER = 10
export const TOO_LARGE = 'Choose a file of 2 MB at most'
export const WRONG_TYPE = 'Choose a PDF, PNG or JPEG file'

/** The files that may be attached, with the bytes (in hex) that each kind starts with. */
export const fileTypes = [
  { type: 'application/pdf', extension: 'pdf', signature: '255044462d' },
  { type: 'image/png', extension: 'png', signature: '89504e470d0a1a0a' },
  { type: 'image/jpeg', extension: 'jpg', signature: 'ffd8ff' },
]

export interface Attachment {
  id: number
  orderId: number
  name: string
  type: string
  size: number
}
