import { ENTITIES, escapeHtml } from '../../base/escape-html.js';
import { type Part, type Pieces, isList } from './pieces.js';
import { type Literal, literal } from './plan.js';

/** Up to this length a loop escapes text faster than calls into the runtime do. */
const SHORT = 256;
/** The most bytes that one UTF-16 unit can become, as `&quot;`. */
const WIDEST = 6;
/** Markup is written eight bytes at a time, so a write may run this far past its end. The next one covers that. */
const OVERRUN = 7;
const SCRATCH_SIZE = 256 * 1024;

function writeWords(view: DataView, at: number, words: readonly number[]): void {
  for (let index = 0; index < words.length; index++) view.setFloat64(at + index * 8, words[index]!, true);
}

/** Writes markup as UTF-8. Writing never waits or calls the app's code, so one buffer serves every request. */
class Encoder {
  readonly #utf8 = new TextEncoder();
  readonly #entities = ENTITIES.map((entity) => (entity === undefined ? entity : literal(entity)));
  readonly #scratch = new Uint8Array(SCRATCH_SIZE);
  #buffer = this.#scratch;
  #view = new DataView(this.#buffer.buffer);

  encode(pieces: Pieces): Uint8Array {
    const length = this.#pieces(pieces, 0);
    const bytes = this.#buffer.slice(0, length);
    if (this.#buffer !== this.#scratch) this.#use(this.#scratch);
    return bytes;
  }

  /** Each of these writes at `at`, and gives the place after what it wrote. */
  #pieces({ plan, parts, text }: Pieces, at: number): number {
    if (plan === undefined) return this.#verbatim(text, at);
    const { steps } = plan;
    for (let place = 0; place < steps.length; place++) {
      const { before, index } = steps[place]!;
      const part: Part = parts[index]!;
      at = this.#literal(before, at);
      if (typeof part === 'string') at = this.#escaped(part, at);
      else if (!isList(part)) at = this.#pieces(part, at);
      else {
        for (let item = 0; item < part.length; item++) {
          const each = part[item]!;
          at = typeof each === 'string' ? this.#escaped(each, at) : this.#pieces(each, at);
        }
      }
    }
    return this.#literal(plan.end, at);
  }

  #literal({ bytes, size, words }: Literal, at: number): number {
    const end = at + size;
    const buffer = this.#room(end);
    if (words === undefined) buffer.set(bytes, at);
    else writeWords(this.#view, at, words);
    return end;
  }

  #escaped(text: string, at: number): number {
    const { length } = text;
    if (length > SHORT) return this.#verbatim(escapeHtml(text), at);
    const buffer = this.#room(at + length * WIDEST);
    const entities = this.#entities;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return this.#verbatim(escapeHtml(text.slice(index)), at);
      const entity = code < entities.length ? entities[code] : undefined;
      if (entity === undefined) buffer[at++] = code;
      else {
        this.#view.setFloat64(at, entity.words![0]!, true);
        at += entity.size;
      }
    }
    return at;
  }

  #verbatim(markup: string, at: number): number {
    if (markup === '') return at;
    return at + this.#utf8.encodeInto(markup, this.#room(at + markup.length * 3).subarray(at)).written;
  }

  #room(end: number): Uint8Array {
    if (end + OVERRUN > this.#buffer.length) {
      const larger = new Uint8Array(end * 2);
      larger.set(this.#buffer);
      this.#use(larger);
    }
    return this.#buffer;
  }

  #use(buffer: Uint8Array<ArrayBuffer>): void {
    this.#buffer = buffer;
    this.#view = new DataView(buffer.buffer);
  }
}

let encoder: Encoder | undefined;

/** The same markup as `join` gives, in UTF-8. */
export function encode(pieces: Pieces): Uint8Array {
  return (encoder ??= new Encoder()).encode(pieces);
}
