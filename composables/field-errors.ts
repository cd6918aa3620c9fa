import { BadRequest } from '@feathersjs/errors'
import { toRaw } from 'vue'
import { isObject } from '../src/support/objects.js'
import type { AnyData } from '../src/support/types.js'

type PathSegment = PropertyKey | { readonly key: PropertyKey }

/** A schema's answer. */
export interface Validation {
  readonly value?: unknown
  readonly issues?: ReadonlyArray<{ readonly message: string; readonly path?: ReadonlyArray<PathSegment> }>
}

/** A schema of any library that follows Standard Schema, such as Zod or Valibot. */
export interface StandardSchema {
  /** What every Standard Schema has. */
  readonly '~standard': { readonly validate: (value: unknown) => Validation | Promise<Validation> }
}

/** The first message for each path. */
const firstOfEach = (pairs: unknown[][]) =>
  Object.fromEntries(
    pairs
      .filter(([path, message]) => path && message)
      .reverse()
      .map(([path, message]) => [path, `${message}`]),
  )

const schemaErrors = new WeakSet<object>()

/** Whether an error is the form's own schema's, and not the server's. */
export const isSchemaError = (error: unknown): boolean => isObject(error) && schemaErrors.has(toRaw(error))

export function messagesOf({ issues = [] }: Validation): Record<string, string> {
  const pathOf = (path: ReadonlyArray<PathSegment> = []) =>
    path.map((it) => String(isObject(it) ? it.key : it)).join('.')
  return firstOfEach(issues.map(({ path, message }) => [pathOf(path), message]))
}

/** The error for a schema's findings, shaped like a server's. */
export function toValidationError({ issues }: Validation): Error | undefined {
  if (!issues) return
  const error = new BadRequest(issues[0]?.message ?? 'The form is not valid.', {
    errors: messagesOf({ issues }),
  })
  schemaErrors.add(error)
  return error
}

function fromFinding({ instancePath = '', path, params, message }: AnyData): unknown[] {
  const { missingProperty, additionalProperty } = (params ?? {}) as AnyData
  const segments = `${instancePath}`
    .split('/')
    .slice(1)
    .map((it) => it.replaceAll('~1', '/').replaceAll('~0', '~'))
  return [[...segments, missingProperty ?? additionalProperty ?? path ?? []].flat().join('.'), message]
}

/** The messages in an error by dotted path: from Ajv's array in `data`, or from an `errors` map. */
export function fieldErrorsOf(error: unknown): Record<string, string> {
  const { data, errors } = (error ?? {}) as AnyData
  const findings = [data, errors].find(Array.isArray)
  if (findings) return firstOfEach(findings.filter(isObject).map(fromFinding))
  const messageOf = (value: unknown): unknown =>
    Array.isArray(value) ? messageOf(value[0]) : isObject(value) ? value.message : value
  return firstOfEach(
    Object.entries(isObject(errors) ? errors : {}).map(([path, value]) => [path, messageOf(value)]),
  )
}
