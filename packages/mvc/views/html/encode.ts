import { ENTITIES, escapeHtml } from '../../results/escape-html.js';
import { type Part, isList } from './pieces.js';

/** Up to this length a loop copies faster than a call into the runtime does. */
const SHORT = 64;
/** The most bytes that one UTF-16 unit can become, as `&quot;`. */
const WIDEST = 6;
const SCRATCH_SIZE = 256 * 1024;

/** Writes markup as UTF-8. Writing never waits or calls the app's code, so one buffer serves every request. */
class Encoder {
  readonly #utf8 = new TextEncoder();
  readonly #entities = ENTITIES.map((entity) => (entity === undefined ? entity : [...this.#utf8.encode(entity)]));
  readonly #scratch = new Uint8Array(SCRATCH_SIZE);
  #buffer = this.#scratch;

  encode(part: Part): Uint8Array {
    const length = this.#part(part, 0);
    const bytes = this.#buffer.slice(0, length);
    this.#buffer = this.#scratch;
    return bytes;
  }

  /** Each of these writes at `at`, and gives the place after what it wrote. */
  #part(part: Part, at: number): number {
    if (typeof part === 'string') return this.#escaped(part, at);
    if (isList(part)) {
      for (const each of part) at = this.#part(each, at);
      return at;
    }
    const { plan, parts } = part;
    if (plan === undefined) return this.#verbatim(part.text, at);
    for (const { before, index } of plan.steps) at = this.#part(parts[index]!, this.#bytes(before.bytes, at));
    return this.#bytes(plan.end.bytes, at);
  }

  #bytes(bytes: Uint8Array, at: number): number {
    const { length } = bytes;
    const buffer = this.#room(at + length);
    if (length > SHORT) buffer.set(bytes, at);
    else for (let index = 0; index < length; index++) buffer[at + index] = bytes[index]!;
    return at + length;
  }

  #escaped(text: string, at: number): number {
    const { length } = text;
    if (length > SHORT * 4) return this.#verbatim(escapeHtml(text), at);
    const buffer = this.#room(at + length * WIDEST);
    const entities = this.#entities;
    const count = entities.length;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return this.#verbatim(escapeHtml(text.slice(index)), at);
      const entity = code < count ? entities[code] : undefined;
      if (entity === undefined) buffer[at++] = code;
      else for (let place = 0; place < entity.length; place++) buffer[at++] = entity[place]!;
    }
    return at;
  }

  #verbatim(markup: string, at: number): number {
    if (markup === '') return at;
    return at + this.#utf8.encodeInto(markup, this.#room(at + markup.length * 3).subarray(at)).written;
  }

  #room(size: number): Uint8Array {
    if (size > this.#buffer.length) {
      const larger = new Uint8Array(size * 2);
      larger.set(this.#buffer);
      this.#buffer = larger;
    }
    return this.#buffer;
  }
}

let encoder: Encoder | undefined;

/** The same markup as `join` gives, in UTF-8. */
export function encode(part: Part): Uint8Array {
  return (encoder ??= new Encoder()).encode(part);
}
