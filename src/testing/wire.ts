/** What socket.io does to a message: it travels as JSON, with its binary parts beside it. */

const PLACEHOLDER = '__binary'

type Binary = ArrayBuffer | ArrayBufferView | Blob

/** By its tag, since a simulated DOM has classes of its own. */
const isBinary = (value: unknown): value is Binary =>
  ArrayBuffer.isView(value) ||
  /^\[object (ArrayBuffer|Blob|File)\]$/.test(Object.prototype.toString.call(value)) ||
  (typeof Blob === 'function' && value instanceof Blob)

export const asJson = <T>(value: T): T => JSON.parse(JSON.stringify(value))

function pack<T>(values: T[]) {
  const parts: Binary[] = []
  // `this[key]` is the value before its `toJSON`, which a Buffer has.
  const text = JSON.stringify(values, function (this: Record<string, unknown>, key, value) {
    const original = this[key]
    return isBinary(original) ? { [PLACEHOLDER]: parts.push(original) - 1 } : value
  })
  const unpack = (binaries: unknown[]): T[] =>
    parts.length
      ? JSON.parse(text, (_key, value) => binaries[value?.[PLACEHOLDER]] ?? value)
      : JSON.parse(text)
  return { parts, unpack }
}

async function readBytes(part: Binary): Promise<Uint8Array> {
  const bytes = ArrayBuffer.isView(part)
    ? new Uint8Array(part.buffer, part.byteOffset, part.byteLength)
    : new Uint8Array('arrayBuffer' in part ? await part.arrayBuffer() : part)
  return globalThis.Buffer?.from(bytes) ?? bytes.slice()
}

/** A copy of what is sent, with its files as they were given. */
export function snapshot<T>(values: T[]): T[] {
  const { parts, unpack } = pack(values)
  return unpack(parts)
}

/** What the other end receives. Files arrive as their bytes, which take a while to read. */
export function transmit<T>(values: T[]): T[] | Promise<T[]> {
  const { parts, unpack } = pack(values)
  return parts.length ? Promise.all(parts.map(readBytes)).then(unpack) : unpack([])
}
