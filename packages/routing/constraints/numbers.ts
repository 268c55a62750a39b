import type { Constraint } from './constraint.js';

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+)(?:\.\d+)?$/;
const FLOATING = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const EXPONENT_FORM = /^(-?)(\d)\.?(\d*)e([+-]\d+)$/;

/** The safe integer that the text spells, else NaN. */
function readInteger(text: string): number {
  const sign = text.charCodeAt(0);
  const first = sign === 0x2b || sign === 0x2d ? 1 : 0;
  let value = first < text.length ? 0 : NaN;
  for (let index = first; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  if (value > Number.MAX_SAFE_INTEGER) return NaN;
  return sign === 0x2d ? 0 - value : value;
}

/** Reads a constraint's arguments, which must be integers, as many as one of `counts` says, the lower first. */
export function integerArguments(args: readonly string[], counts: readonly number[], example: string): number[] {
  const numbers = args.map(readInteger);
  if (!counts.includes(args.length) || numbers.some(Number.isNaN)) {
    throw new Error(`expected safe integers, as in ${example}`);
  }
  if (numbers[0]! > numbers.at(-1)!) throw new Error(`the lower bound comes first, as in ${example}`);
  return numbers;
}

export type Bounds = readonly [least: number, most: number];

const integerBounds = new WeakMap<Constraint, Bounds>();

function integer(least: number, most: number, expected: string, schema: Record<string, unknown>): Constraint<number> {
  const rule: Constraint<number> = {
    parse(text) {
      const value = readInteger(text);
      return value >= least && value <= most ? value : undefined;
    },
    expected,
    schema: { type: 'integer', ...schema },
  };
  integerBounds.set(rule, [least, most]);
  return rule;
}

/** The integers that pass all of these rules, if each rule is no more than a range of integers. */
export function boundsOf(rules: readonly Constraint[]): Bounds | undefined {
  const each = rules.map((rule) => integerBounds.get(rule));
  if (each.length === 0 || !each.every((bounds) => bounds !== undefined)) return undefined;
  return [Math.max(...each.map(([least]) => least)), Math.min(...each.map(([, most]) => most))];
}

function floating(name: string, narrow: (value: number) => number): Constraint<number> {
  return {
    parse: (text) => (FLOATING.test(text) && Number.isFinite(narrow(Number(text))) ? Number(text) : undefined),
    expected: `a ${name}`,
    schema: { type: 'number', format: name },
  };
}

/** `String` writes very large and very small numbers with an exponent, which `decimal` does not read. */
function withoutExponent(value: number): string {
  const found = typeof value === 'number' ? EXPONENT_FORM.exec(String(value)) : null;
  if (found === null) return String(value);
  const [, sign, lead, fraction, power] = found;
  const exponent = Number(power);
  const digits = lead! + fraction!;
  return sign! + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(exponent + 1, '0'));
}

export const int = integer(-(2 ** 31), 2 ** 31 - 1, 'an int', { format: 'int32' });
export const double = floating('double', (value) => value);
export const float = floating('float', Math.fround);

export const long: Constraint<bigint> = {
  parse(text) {
    // BigInt takes more than linear time on long texts, so Number sorts those out first.
    if (!INTEGER.test(text) || Math.abs(Number(text)) > 2 ** 63) return undefined;
    const value = BigInt(text);
    return BigInt.asIntN(64, value) === value ? value : undefined;
  },
  expected: 'a long',
  schema: { type: 'integer', format: 'int64' },
};

export const decimal: Constraint<number> = {
  parse(text) {
    const whole = DECIMAL.exec(text)?.[1];
    if (whole === undefined) return undefined;
    const value = Number(text);
    const size = Math.abs(value);
    return size < 2 ** 96 || (size === 2 ** 96 && BigInt(whole) < 2n ** 96n) ? value : undefined;
  },
  format: withoutExponent,
  expected: 'a decimal',
  schema: { type: 'number' },
};

export function min(...args: string[]): Constraint<number> {
  const minimum = integerArguments(args, [1], 'min(1)')[0]!;
  return integer(minimum, Infinity, `an integer of at least ${minimum}`, { minimum });
}

export function max(...args: string[]): Constraint<number> {
  const maximum = integerArguments(args, [1], 'max(100)')[0]!;
  return integer(-Infinity, maximum, `an integer of at most ${maximum}`, { maximum });
}

export function range(...args: string[]): Constraint<number> {
  const [minimum, maximum] = integerArguments(args, [2], 'range(1,12)') as [number, number];
  return integer(minimum, maximum, `an integer from ${minimum} to ${maximum}`, { minimum, maximum });
}
