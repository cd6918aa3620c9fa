import { Window } from 'happy-dom'

// Vue looks for these as it loads, so this module is imported first.
export const window = new Window()
for (const name of ['window', 'document', 'Document', 'ShadowRoot', 'Element', 'SVGElement', 'Event']) {
  globalThis[name] = window[name]
}
