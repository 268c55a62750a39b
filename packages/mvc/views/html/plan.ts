import type { MaybePromise } from '../../async.js';

/** Static markup, as text and as UTF-8. */
export interface Literal {
  readonly text: string;
  readonly bytes: Uint8Array;
}

/** Writes one value of a template, or all the values of one attribute, after some static markup. */
export interface Step {
  readonly before: Literal;
  /** The place of its first value among the template's. */
  readonly index: number;
  /**
   * What needs escaping at most here: in `content` any string or fragment, in `text` any string, and in `address` a string
   * that starts with a slash. Everything else goes through `write`.
   */
  readonly place: 'content' | 'text' | 'address' | 'special';
  readonly write: (values: readonly unknown[]) => MaybePromise<string>;
}

/** A template, read once. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly end: Literal;
}

export const literal = (text: string): Literal => ({ text, bytes: new TextEncoder().encode(text) });
