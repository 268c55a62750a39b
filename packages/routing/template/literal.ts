// The hash by which the tree finds a literal, and by which it proves, without cutting a string, that it has the right one.
import { isAscii } from '../text.js';

/**
 * Adds a character to a hash. The factor is greater than any ASCII code, and its fourth power fits in the hash. So two
 * ASCII texts of one length are equal if their hashes agree after every fourth character, and at the end.
 */
export function mix(hash: number, code: number): number {
  return (Math.imul(hash, 131) + code) & 0x3fffffff;
}

/** The hash of a text. `checkpoints` receives the hash so far before the fifth character, the ninth, and so on. */
export function hashOf(text: string, checkpoints?: number[]): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) {
    if (index > 0 && index % 4 === 0) checkpoints?.push(hash);
    hash = mix(hash, text.charCodeAt(index));
  }
  return hash;
}

/** A literal segment, ready to be compared with those of a path. */
export interface Literal {
  /** Its text, after `foldCase`. */
  readonly key: string;
  /** The length of that text; -1 if it is not all ASCII. */
  readonly asciiLength: number;
  readonly hash: number;
  readonly checkpoints: readonly number[];
}

export function literalOf(key: string): Literal {
  const checkpoints: number[] = [];
  return { key, asciiLength: isAscii(key) ? key.length : -1, hash: hashOf(key, checkpoints), checkpoints };
}
