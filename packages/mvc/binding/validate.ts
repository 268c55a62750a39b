import type { StandardSchemaV1 } from '@standard-schema/spec';
import { andThen } from '../async.js';
import type { Context } from '../pipeline/context.js';
import type { Conversion, Fault } from './conversion.js';
import { formatPath } from './field-path.js';
import { answerInvalid } from './invalid.js';
import { jsonSchemaOf } from './json-schema.js';
import { ValidationMessages } from './messages.js';
import { Shape } from './shape.js';
import type { Validator } from './validator.js';

/** A megabyte of bad items must not come back as fifty megabytes of messages. */
const MOST_ERRORS = 200;

const ANYTHING = {};

/** What a schema takes. One that offers no JSON Schema gets its input as it came. */
export const shapeOf = (schema: StandardSchemaV1): Shape => Shape.of(jsonSchemaOf(schema, 'input') ?? ANYTHING);

/** Validates converted input, and goes on with its value or its faults. No promise is made for a synchronous schema. */
export function validate(
  validator: Validator,
  input: Conversion,
  valid: (value: unknown) => unknown,
  invalid: (faults: readonly Fault[]) => unknown,
): unknown {
  return andThen(validator(input.value), (result) =>
    result.issues || input.faults.length > 0 ? invalid(input.withIssues(result.issues)) : valid(result.value),
  );
}

/** Puts the faults into `modelState`, and answers with them. */
export function refuse(context: Context, faults: readonly Fault[]): Promise<unknown> {
  const reword = context.services.find(ValidationMessages);
  for (const { path, ...fault } of faults.slice(0, MOST_ERRORS)) {
    const field = formatPath(path);
    context.modelState.addError(field, reword?.({ field, ...fault }, context) ?? fault.message);
  }
  return answerInvalid(context);
}
