/** Listening to a Feathers client, and reopening its socket. */
import { carrierOf } from './feathers-internals.js'
import type { Emitter, Listener, Socket } from './feathers-types.js'

/** Swaps an open socket's connection for a new one, on which nobody is signed in. */
export function reopen(socket: Socket | undefined): void {
  if (!socket?.connected) return
  socket.disconnect?.()
  socket.connect?.()
}

const mutedSockets = new WeakSet<object>()

/** Keeps a socket's service events from those who `listen`, and returns the function that ends that. */
export function mute(socket: Socket | undefined): () => void {
  if (socket) mutedSockets.add(socket)
  return () => {
    if (socket) mutedSockets.delete(socket)
  }
}

/** Listens, and returns the function that stops. An emitter that has no `on` is silent. */
export function listen(emitter: Emitter | undefined, name: string, listener: Listener): () => void {
  const socket = carrierOf(emitter)
  const unlessMuted: Listener = (...args) => {
    if (!socket || !mutedSockets.has(socket)) listener(...args)
  }
  emitter?.on?.(name, unlessMuted)
  return () => void emitter?.removeListener?.(name, unlessMuted)
}
