import type { Application } from '@feathersjs/feathers'

/**
 * What Feathers itself gives where an app has declared no type: a value that the compiler does not check.
 * Only for what apps pass in and read out. Unlike `unknown`, it lets an interface stand for a record of it.
 */
export type Untyped = Application['services']

export type IsUntyped<T> = 0 extends 1 & T ? true : false
