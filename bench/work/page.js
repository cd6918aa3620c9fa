/** A page whose renderer costs next to nothing, so that only the components are measured. */
import { createRenderer } from 'vue'

const nothing = () => null

/** Mounts a component, and gives the elements that it has made, each with its props and its text. */
export function mount(component) {
  const elements = []
  const { createApp } = createRenderer({
    createElement(tag) {
      elements.push({ tag })
      return elements.at(-1)
    },
    createText: () => ({}),
    createComment: () => ({}),
    setElementText: (element, text) => (element.text = text),
    patchProp: (element, name, _, value) => (element[name] = value),
    setText: nothing,
    insert: nothing,
    remove: nothing,
    parentNode: nothing,
    nextSibling: nothing,
  })
  createApp(component).mount({})
  return (tag) => elements.filter((element) => element.tag === tag)
}
