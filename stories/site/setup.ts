import '../support/stories.css'
import './histoire.css'

// Histoire looks for this name. Each demo user has a Vue app of its own, so nothing is installed here.
export function setupVue3() {}
