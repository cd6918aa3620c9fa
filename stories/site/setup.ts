import '../support/stories.css'
import { copyOnClick } from './code-block.js'
import './histoire.css'

/** Makes a story's frame as tall as the story, so that only the page scrolls. */
function fitFrame(frame: HTMLElement) {
  document.documentElement.classList.add('story-frame')
  frame.title = 'Example'
  new ResizeObserver(() => (frame.style.height = `${document.body.offsetHeight + 1}px`)).observe(
    document.body,
  )
}

document.addEventListener('click', copyOnClick)
if (window.frameElement?.closest('.story-page')) fitFrame(window.frameElement as HTMLElement)

// Histoire looks for this name. Each demo user has a Vue app of its own, so nothing is installed here.
export function setupVue3() {}
