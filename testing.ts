export { createTestApi } from './src/testing/create-test-api.js'
export type { FailNext, TestApi, TestApiOptions, TestCall } from './src/testing/types.js'
