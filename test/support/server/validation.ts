import { addFormats, Ajv, getValidator, hooks, querySyntax } from '@feathersjs/schema'

const dataAjv = addFormats(new Ajv({ allErrors: true, useDefaults: true }))
// REST turns every value of a query into a string.
const queryAjv = addFormats(new Ajv({ coerceTypes: true }))

const text = { type: 'string', minLength: 1 }
const integer = { type: 'integer' }
const orNull = (schema: { type: string; [keyword: string]: unknown }) => ({
  ...schema,
  type: [schema.type, 'null'],
})
const object = (properties: object, required: string[] = []): any => ({
  type: 'object',
  additionalProperties: false,
  properties,
  required,
})

interface Shape {
  fields: Record<string, any>
  required: string[]
  /** Filled in on create and update. */
  defaults?: Record<string, unknown>
  /** Fields that no query may name. */
  hidden?: string[]
}

function queryValidator({ fields, hidden = [] }: Shape) {
  const like = { $like: { type: 'string' }, $notlike: { type: 'string' }, $ilike: { type: 'string' } }
  const visible = Object.entries(fields).filter(([name]) => !hidden.includes(name))
  // Limits on what may be stored do not bind a query.
  const types = visible.map(([name, { type }]) => [name, { type }])
  const operators = visible.map(([name, { type }]) => [name, type === 'string' ? like : {}])
  return getValidator(object(querySyntax(Object.fromEntries(types), Object.fromEntries(operators))), queryAjv)
}

/** Before hooks that refuse unknown fields, wrong types and unknown operators with a 400. */
function validate(shape: Shape) {
  const fields: Shape['fields'] = { id: integer, ...shape.fields }
  const withDefaults = { ...fields }
  for (const [name, value] of Object.entries(shape.defaults ?? {})) {
    withDefaults[name] = { ...fields[name], default: value }
  }
  const whole = hooks.validateData(getValidator(object(withDefaults, shape.required), dataAjv))
  return {
    all: [hooks.validateQuery(queryValidator({ ...shape, fields }))],
    create: [whole],
    update: [whole],
    patch: [hooks.validateData(getValidator(object(fields), dataAjv))],
  }
}

export const validation = {
  cities: validate({
    fields: {
      name: text,
      country: { type: 'string', pattern: '^[A-Z]{2}$' },
      population: { ...integer, minimum: 0 },
      location: orNull(object({ lat: { type: 'number' }, lon: { type: 'number' } }, ['lat', 'lon'])),
    },
    required: ['name', 'country', 'population'],
    hidden: ['location'],
  }),
  tasks: validate({
    fields: {
      title: text,
      done: { type: 'boolean' },
      due: orNull({ type: 'string', format: 'date-time' }),
      priority: orNull(integer),
    },
    required: ['title'],
    defaults: { done: false },
  }),
  users: validate({
    fields: {
      name: text,
      email: { type: 'string', format: 'email' },
      password: { type: 'string', minLength: 8 },
    },
    required: ['name', 'email', 'password'],
    hidden: ['password'],
  }),
  notes: validate({ fields: { text, userId: integer }, required: ['text'] }),
  posts: validate({ fields: { title: text, userId: orNull(integer) }, required: ['title'] }),
  counters: validate({ fields: { value: integer }, required: [], defaults: { value: 0 } }),
}
