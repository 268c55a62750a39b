const NON_ASCII = /[\u0080-\uffff]/;
const UNPAIRED_SURROGATE = /\p{Surrogate}/u;

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

/**
 * The form in which texts are compared without case. It keeps every offset, and no letter of another script becomes an
 * ASCII one, so the Kelvin sign cannot stand in for the k of a guarded path.
 */
export function foldCase(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  let folded = '';
  for (const letter of text) {
    const other = letter < '\u0080' ? letter.toLowerCase() : letter.toUpperCase();
    folded += other.length === letter.length && other < '\u0080' === letter < '\u0080' ? other : letter;
  }
  return folded;
}

/** Whether a path can carry the text: it has no NUL, and can be written as UTF-8. */
export function isPathText(text: string): boolean {
  return !text.includes('\0') && !UNPAIRED_SURROGATE.test(text);
}

/** Whether clients would resolve the segment away. */
export function isDotSegment(text: string): boolean {
  return text === '.' || text === '..';
}

/** A value as a URL spells it when no constraint says how, or `undefined` if it has no such text. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : undefined;
  if (typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return undefined;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  // Identifiers such as a URL or a database's object id say how they are written.
  const { toString } = value as { toString?: () => unknown };
  return typeof toString === 'function' && toString !== Object.prototype.toString
    ? String(toString.call(value))
    : undefined;
}

/** A value as a message shows it: on one line, and not too long. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Date) return textOf(value) ?? 'an invalid date';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
