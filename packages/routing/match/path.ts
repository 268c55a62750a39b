import { type Literal, hashOf, mix } from '../template/literal.js';
import { foldCase, isPathText } from '../text.js';
import { decodeSegment } from './decode.js';

const SLASH = 0x2f;
const DOT = 0x2e;
const PERCENT = 0x25;
const QUESTION_MARK = 0x3f;
/** Stands for the hash of a segment that had to be decoded. */
const DECODED = -1;

/** For each ASCII code, that of the character in lower case; 0 for those that mean something in a path, and for NUL. */
const LOWER_CASE = Uint8Array.from({ length: 0x80 }, (_, code) =>
  code === SLASH || code === PERCENT || code === QUESTION_MARK ? 0 : code > 0x40 && code < 0x5b ? code | 0x20 : code,
);

/**
 * The segments of a request's path. One pass notes where each starts and its hash, so that literals are compared in
 * place and strings are cut only for values. An instance is used for one path after another.
 */
export class PathSegments {
  count = 0;
  #path = '';
  /** One more than there are segments: each ends just before the next starts. */
  #starts = new Int32Array();
  #hashes = this.#starts;
  /** For each character, the hash of its segment up to and including it. */
  #hashesSoFar = this.#starts;
  readonly #decoded: string[] = [];

  /** Takes a path with or without a query, and says whether it is well formed. */
  read(path: string): boolean {
    if (path.charCodeAt(0) !== SLASH) return false;
    if (path.length > this.#starts.length) this.#makeRoom(path.length * 2);
    this.#path = path;
    this.count = 0;
    const hashesSoFar = this.#hashesSoFar;
    let start = 1;
    let hash = 0;
    let plain = true;
    let ordinary = true;
    let at = 1;
    for (; at < path.length; at++) {
      const code = path.charCodeAt(at);
      const lower = code < 0x80 ? LOWER_CASE[code]! : 0;
      if (lower !== 0) hashesSoFar[at] = hash = mix(hash, lower);
      else if (code === SLASH) {
        if (!this.#add(start, at, plain ? hash : DECODED)) return false;
        start = at + 1;
        hash = 0;
        plain = true;
      } else if (code === QUESTION_MARK) break;
      else if (code === PERCENT) plain = false;
      else plain = ordinary = false;
    }
    if (!ordinary && !isPathText(path.slice(0, at))) return false;
    return at === start || this.#add(start, at, plain ? hash : DECODED);
  }

  isEmpty(index: number): boolean {
    return this.#starts[index + 1]! - this.#starts[index]! === 1;
  }

  text(index: number): string {
    if (this.#hashes[index] === DECODED) return this.#decoded[index]!;
    return this.#path.slice(this.#starts[index], this.#starts[index + 1]! - 1);
  }

  /** The segments from `index` on, joined by slashes. */
  rest(index: number): string {
    let text = this.text(index);
    for (let next = index + 1; next < this.count; next++) text += `/${this.text(next)}`;
    return text;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.text(index));
  }

  hash(index: number): number {
    const hash = this.#hashes[index]!;
    return hash === DECODED ? hashOf(foldCase(this.#decoded[index]!)) : hash;
  }

  /** Whether a segment is this literal, which has the same hash. */
  equals(index: number, literal: Literal): boolean {
    if (this.#hashes[index] === DECODED) return foldCase(this.#decoded[index]!) === literal.key;
    const start = this.#starts[index]!;
    const { checkpoints } = literal;
    if (this.#starts[index + 1]! - 1 - start !== literal.asciiLength) return false;
    for (let at = 0; at < checkpoints.length; at++) {
      if (this.#hashesSoFar[start + 4 * at + 3] !== checkpoints[at]) return false;
    }
    return true;
  }

  #makeRoom(length: number): void {
    this.#starts = new Int32Array(length).fill(1);
    this.#hashes = new Int32Array(length);
    this.#hashesSoFar = new Int32Array(length);
  }

  #add(start: number, end: number, hash: number): boolean {
    const path = this.#path;
    if (hash === DECODED) {
      const text = decodeSegment(path.slice(start, end));
      if (text === undefined) return false;
      this.#decoded[this.count] = text;
    } else if (end - start <= 2 && path.charCodeAt(start) === DOT && path.charCodeAt(end - 1) === DOT) return false;
    this.#hashes[this.count] = hash;
    this.#starts[++this.count] = end + 1;
    return true;
  }
}

const scratch = new PathSegments();

/** The decoded segments of a path, without its query and one trailing slash; `undefined` for a malformed path. */
export function decodePath(path: string): string[] | undefined {
  return scratch.read(path) ? scratch.texts() : undefined;
}
