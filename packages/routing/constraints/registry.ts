import type { Constraint, ConstraintFactory, Constraints } from './constraint.js';
import { datetime } from './datetime.js';
import { decimal, double, float, int, long, max, min, range } from './numbers.js';
import { alpha, bool, file, guid, length, maxlength, minlength, nonfile, oneof, regex, required } from './strings.js';

/** Constraints by their names in lower case. */
export type Registry = ReadonlyMap<string, Constraint | ConstraintFactory>;

const BUILT_IN: Constraints = {
  int,
  long,
  min,
  max,
  range,
  decimal,
  double,
  float,
  bool,
  datetime,
  guid,
  alpha,
  length,
  minlength,
  maxlength,
  regex,
  oneof,
  required,
  file,
  nonfile,
};

export function createRegistry(custom: Constraints = {}): Registry {
  return new Map(Object.entries({ ...BUILT_IN, ...custom }).map(([name, entry]) => [name.toLowerCase(), entry]));
}

/** The constraint for one use in a template; `args` is undefined without brackets. Throws if they do not fit. */
export function instantiate(entry: Constraint | ConstraintFactory, args: readonly string[] | undefined): Constraint {
  if (typeof entry !== 'function' && args !== undefined) throw new Error('it takes no arguments, so drop the brackets');
  const constraint = typeof entry === 'function' ? entry(...(args ?? [])) : entry;
  if (typeof constraint?.parse !== 'function') throw new Error('a custom constraint needs a parse(text) function');
  return constraint;
}
