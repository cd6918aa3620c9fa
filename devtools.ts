export { FeathersDevtools, type FeathersDevtoolsProps } from './src/devtools/feathers-devtools.js'
