import { toJson } from '../results/content.js';

/** Any value as text, even one that JSON cannot hold. */
export function describeValue(value: unknown): string {
  try {
    return typeof value === 'string' ? value : toJson(value);
  } catch {
    return `(${typeof value})`;
  }
}
