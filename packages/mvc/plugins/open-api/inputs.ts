import { isThenable } from '../../async.js';
import { type JsonSchema, fieldAt, fieldNames, jsonSchemaOf, someSchema } from '../../binding/json-schema.js';
import { shapeOf } from '../../binding/validate.js';
import { validatorOf } from '../../binding/validator.js';
import type { Endpoint } from '../../endpoints/endpoint.js';
import type { Schemas } from './schemas.js';
import type { Content, ParameterObject } from './specification.js';

const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';

/** The media types of an endpoint's `@Consumes` or `@Accepts`, which its selector's name lists. */
export function typesOf({ selectors }: Endpoint, decorator: '@Consumes' | '@Accepts'): string[] | undefined {
  const name = selectors.find((each) => each.name?.startsWith(`${decorator}(`))?.name;
  return name?.slice(decorator.length + 1, -1).split(', ');
}

export const contentOf = (types: readonly string[], schema: JsonSchema | undefined): Content =>
  Object.fromEntries(types.map((type) => [type, schema === undefined ? {} : { schema }]));

export function queryParameters({ options: { query } }: Endpoint, schemas: Schemas, id: string): ParameterObject[] {
  const root = query && jsonSchemaOf(query, 'input');
  if (root === undefined) return [];
  return fieldNames(root).flatMap((name): ParameterObject[] => {
    const field = fieldAt(root, name);
    if (field === undefined) return [];
    const schema = schemas.within(root, root.properties?.[name] ?? field.schema, 'input', `${id} ${name}`);
    const { description, deprecated } = schema as { description?: string; deprecated?: boolean };
    return [
      {
        name,
        in: 'query',
        required: field.required && !('default' in schema),
        ...(description !== undefined && { description }),
        ...(deprecated === true && { deprecated }),
        ...(field.schema.type === 'object' && { style: 'deepObject', explode: true }),
        schema,
      },
    ];
  });
}

/** The media types that the binder reads for this body, the likeliest first. */
function bodyTypes(root: JsonSchema, { options: { limits, onInvalid } }: Endpoint): string[] {
  const isFile = ({ format }: JsonSchema): boolean => format === 'binary';
  if (someSchema(root, isFile)) return [MULTIPART];
  if (fieldNames(root).length === 0) return ['application/json'];
  const uploads = (limits?.files ?? limits?.fileSize) === undefined ? [] : [MULTIPART];
  return [...uploads, ...(onInvalid === undefined ? ['application/json', FORM] : [FORM, 'application/json'])];
}

/** JSON Schema cannot say that a whole value may be absent, so the schema is asked. In doubt, a body is required. */
export function requiresBody({ options: { body } }: Endpoint): boolean {
  if (body === undefined || typeof body === 'string' || shapeOf(body).find('any') !== undefined) return true;
  try {
    const result = validatorOf(body)(undefined);
    if (!isThenable(result)) return result.issues !== undefined;
    result.catch(() => {});
    return true;
  } catch {
    return true;
  }
}

export function requestContent(endpoint: Endpoint, schemas: Schemas, id: string): Content | undefined {
  const { body } = endpoint.options;
  const consumes = typesOf(endpoint, '@Consumes');
  if (body === undefined) return undefined;
  if (body === 'text') return contentOf(consumes ?? ['text/plain'], { type: 'string' });
  if (typeof body === 'string')
    return contentOf(consumes ?? ['application/octet-stream'], { type: 'string', format: 'binary' });
  const types = consumes ?? bodyTypes(jsonSchemaOf(body, 'input') ?? {}, endpoint);
  return contentOf(types, schemas.of(body, 'input', `${id} body`));
}
