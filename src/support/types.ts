import type { Untyped } from './untyped-types.js'

/** A record of unknown shape. */
export type AnyData = Record<string, unknown>

/** A record's id: a string, a number, or an object that stands for its string, such as an ObjectId. */
export type Id = string | number | { toString(): string }

/** A Feathers query. */
export type Query = Record<string, Untyped>

/** One page of a result, as Feathers sends it. */
export interface Paginated<T> {
  /** The rows of this page. */
  data: T[]
  /** How many rows match in all. */
  total: number
  /** The page size. */
  limit: number
  /** How many rows come before this page. */
  skip: number
}
