import { foldCase } from '../text.js';
import type { Constraint } from './constraint.js';
import { integerArguments } from './numbers.js';

const GUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const LETTERS = /^[a-z]+$/i;
const BOOLEAN = /^(?:true|false)$/i;
const EXTENSION = /\.[^.]/;
const NEEDS_UNICODE_MODE = /\\[pPu]\{/;
/** JavaScript would read these anchors of other regex dialects as plain letters. */
const FOREIGN_ANCHORS: Readonly<Record<string, string>> = { '\\A': '^', '\\Z': '$', '\\z': '$' };

function rule(test: (text: string) => boolean, expected: string, schema?: Record<string, unknown>): Constraint<string> {
  return { parse: (text) => (test(text) ? text : undefined), expected, schema: { type: 'string', ...schema } };
}

function lengthRule(least: number, most: number, expected: string): Constraint<string> {
  if (least < 0 || most < 0) throw new Error('a length cannot be negative');
  const schema = { ...(least > 0 && { minLength: least }), ...(most < Infinity && { maxLength: most }) };
  return rule((text) => text.length >= least && text.length <= most, `${expected} characters long`, schema);
}

function hasExtension(text: string): boolean {
  return EXTENSION.test(text.slice(text.lastIndexOf('/') + 1));
}

export const guid = rule((text) => GUID.test(text), 'a guid', { format: 'uuid' });
export const alpha = rule((text) => LETTERS.test(text), 'made of the letters a to z', { pattern: '^[A-Za-z]+$' });
export const required = rule((text) => text !== '', 'a value', { minLength: 1 });
export const file = rule(hasExtension, 'a file name');
export const nonfile = rule((text) => !hasExtension(text), 'a name without an extension');

export const bool: Constraint<boolean> = {
  parse: (text) => (BOOLEAN.test(text) ? text.length === 'true'.length : undefined),
  expected: 'true or false',
  schema: { type: 'boolean' },
};

export function length(...args: string[]): Constraint<string> {
  const bounds = integerArguments(args, [1, 2], 'length(2) or length(2,8)');
  return lengthRule(bounds[0]!, bounds.at(-1)!, bounds.join(' to '));
}

export function minlength(...args: string[]): Constraint<string> {
  const least = integerArguments(args, [1], 'minlength(3)')[0]!;
  return lengthRule(least, Infinity, `at least ${least}`);
}

export function maxlength(...args: string[]): Constraint<string> {
  const most = integerArguments(args, [1], 'maxlength(40)')[0]!;
  return lengthRule(0, most, `at most ${most}`);
}

export function regex(written = ''): Constraint<string> {
  if (written === '') throw new Error('expected a pattern, as in regex([a-z]+)');
  const source = written.replace(/^\(\?i\)/, '').replace(/\\./g, (escape) => FOREIGN_ANCHORS[escape] ?? escape);
  // Unicode mode refuses harmless escapes such as \- that pasted patterns are full of, so it is used only when needed.
  const pattern = new RegExp(source, NEEDS_UNICODE_MODE.test(source) ? 'iu' : 'i');
  const whole = new RegExp(`^(?:${source})$`, pattern.flags);
  return rule((text) => whole.test(text), `a match for ${written}`, { pattern: whole.source });
}

export function oneof(...words: string[]): Constraint<string> {
  if (words.length === 0 || words.includes('')) throw new Error('expected words, as in oneof(en,de)');
  const declared = new Map(words.map((word) => [foldCase(word), word]));
  if (declared.size < words.length) throw new Error('a word is listed twice (case is ignored)');
  return {
    parse: (text) => declared.get(foldCase(text)),
    format: (word) => word,
    expected: `one of ${words.join(', ')}`,
    schema: { type: 'string', enum: words },
  };
}
