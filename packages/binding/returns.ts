import { FingerpostError } from '../base/errors.js';
import { andThen } from '../base/promises.js';
import type { ActionEndpoint } from '../core/endpoints/endpoint.js';
import type { Setup } from '../core/plugin.js';
import { type Path, formatFieldPath } from '../http/field-path.js';
import { howToDescribe, isSchema } from './check-input.js';
import { Cutter } from './cutter.js';
import { jsonSchemaOf } from './json-schema.js';
import { Misfit } from './misfit.js';
import { Shape } from './shape.js';
import { isOptionalSchema, shapeOf } from './validate.js';
import { validatorOf } from './validator.js';

/** Gives the declared part of a value, or a promise of it. It throws where the value does not fit. */
export type Contract = (value: unknown) => unknown;

const placeOf = (path: Path): string => formatFieldPath(path) || 'the top';

function contractOf(schema: unknown, what: string, { report, settings }: Setup): Contract | void {
  if (!isSchema(schema))
    return report(
      'bad-schema',
      `${what} is no schema.\nGive a Standard Schema, or some by status, as in { 201: User }.`,
    );
  const described = jsonSchemaOf(schema, 'output');
  if (described === undefined)
    return report('no-json-schema', `${what} offers no JSON Schema to list its fields.\n${howToDescribe(schema)}`);
  const unlisted = (place: string): void =>
    report(
      'unlisted-fields',
      `${what} has a part whose fields cannot be listed, such as a transform, at ${place}.\nDeclare what is sent there, or say unknown to send it whole.`,
    );
  // Only ArkType's own notation tells a morph from `unknown`.
  const [morph] = /[^{,]*=> Out<unknown>/.exec((schema as { expression?: string }).expression ?? '') ?? [];
  if (morph) unlisted(morph.trim());
  const shape = Shape.of(described);
  const cutter = new Cutter(shape, (path) => unlisted(placeOf(path)));
  const validator = settings.development && validatorOf(schema);
  const refuse = (path: Path, why: string): never => {
    throw new FingerpostError('bad-return', `The answer does not fit ${what} at ${placeOf(path)}: ${why}.`);
  };

  return (value) => {
    if (value === undefined && isOptionalSchema(schema)) return value;
    const copy = cutter.cut(value);
    if (copy instanceof Misfit) refuse(copy.path, `expected ${copy.expected}`);
    if (!validator) return copy;
    return andThen(validator(copy), ({ issues = [] }) => {
      for (const issue of issues) {
        const path = Array.from(issue.path ?? [], (step) => String(typeof step === 'object' ? step.key : step));
        // The validator takes input, so its word does not count where the output is of another kind.
        const [taken, given] = [shapeOf(schema), shape].map((each) => each.variantsAt(path).map(({ kind }) => kind));
        if (String(taken) === String(given)) refuse(path, issue.message);
      }
      return copy;
    });
  };
}

/** The schemas of a route's `returns`, by status. */
function byStatus(returns: object | undefined): object {
  const statuses = Object.keys(returns ?? {});
  const isByStatus = statuses.length > 0 && statuses.every((key) => /^[2-5]\d\d$/.test(key));
  return isByStatus ? returns! : { 200: returns };
}

/** The contracts of a route by status. What is wrong with its `returns` is reported. */
export function contractsOf(endpoint: ActionEndpoint, setup: Setup): ReadonlyMap<number, Contract> {
  const contracts = new Map<number, Contract>();
  for (const [status, schema] of Object.entries(byStatus(endpoint.options.returns))) {
    const contract = contractOf(schema, `returns (${status}) of ${endpoint.label}`, setup);
    if (contract) contracts.set(Number(status), contract);
  }
  return contracts;
}
