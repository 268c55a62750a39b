import type { MaybePromise } from '../../base/promises.js';

/** Static markup, as text and as UTF-8. */
export interface Literal {
  readonly text: string;
  readonly bytes: Uint8Array;
  /** `bytes.length`, which is slower to read. */
  readonly size: number;
  /** The bytes in eights, padded with zeros. Absent where there are too many for a loop to be quick. */
  readonly words: readonly number[] | undefined;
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

/** The static markup around the values of a template or a JSX element. */
export interface Layout {
  readonly steps: readonly Pick<Step, 'before' | 'index'>[];
  readonly end: Literal;
}

/** A template, read once. */
export interface Plan extends Layout {
  readonly steps: readonly Step[];
}

const MOST_WORDS = 32;

/** Encodes static markup once, for every later page. */
export function literal(text: string): Literal {
  const bytes = new TextEncoder().encode(text);
  const length = Math.ceil(bytes.length / 8);
  if (length > MOST_WORDS) return { text, bytes, size: bytes.length, words: undefined };
  const padded = new Uint8Array(length * 8);
  padded.set(bytes);
  // A float keeps its bits unless it is NaN, and no eight bytes of UTF-8 spell a NaN.
  const view = new DataView(padded.buffer);
  return { text, bytes, size: bytes.length, words: Array.from({ length }, (_, at) => view.getFloat64(at * 8, true)) };
}
