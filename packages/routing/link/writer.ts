import { type Bounds, boundsOf } from '../constraints/numbers.js';
import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedParameter } from '../template/parameter.js';
import { quote, textOf } from '../text.js';
import { type LinkFailure, linkFailure } from './failure.js';
import { encodeLiteral, encodeSegment, isAbsent, isWord, linkValue, ownValue } from './values.js';
import { PathWriter } from './path.js';
import { appendToQuery } from './query.js';

const EXTENSION = /^(?=\d*[a-z])[a-z\d]{1,12}$/i;
const WELL_KNOWN = /^\/\.well-known\//i;

/** Whether a path ends in a dot and 1 to 12 letters or digits, one of them a letter. */
export function looksLikeFile(path: string): boolean {
  const dot = path.lastIndexOf('.');
  return dot >= 0 && EXTENSION.test(path.slice(dot + 1));
}

/** Whether the `trailingSlash` option applies to a path. Clients ask for files and well-known URIs by exact name. */
export function allowsTrailingSlash(path: string): boolean {
  return !looksLikeFile(path) && !WELL_KNOWN.test(path);
}

/** A parameter of a path, with the encoded text that follows it. */
interface Step {
  readonly name: string;
  /** The parameter, if it has constraints; without them any string will do. */
  readonly checked: ParsedParameter | undefined;
  /** An integer in this range can be written with no check and no escape, which is the common case of an id. */
  readonly bounds: Bounds | undefined;
  readonly after: string;
  readonly next: Step | undefined;
}

function isWithin(bounds: Bounds, value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= bounds[0] && (value as number) <= bounds[1];
}

/** Makes the links of one route. */
export class LinkWriter {
  readonly route: CompiledRoute<unknown>;
  /**
   * The text before the first parameter, if every segment is a literal or one required parameter. Such a path always
   * matches with the same values, so it can simply be joined from the steps.
   */
  readonly #head: string | undefined;
  readonly #first: Step | undefined;
  /** The trailing slash, or nothing, for a joined path whose values are all plain words. */
  readonly #usualSuffix: string = '';
  #general: PathWriter | undefined;
  /** Counts the paths that were more than plain words and numbers. A flag would be wrong where a value's `toString` makes a link. */
  #unusual = 0;

  constructor(route: CompiledRoute<unknown>) {
    this.route = route;
    if (route.segments.some(({ omissible, kind }) => omissible || kind === 'parts' || kind === 'catch-all')) return;
    const texts = route.segments.map(({ parts: [part] }) =>
      part!.kind === 'literal' ? `/${encodeLiteral(route.spell(part!.text))}` : '/?',
    );
    // An encoded literal has no question mark, so one can stand for each value.
    const pieces = texts.join('').split('?');
    this.#usualSuffix = this.#trailingSlash(pieces.join('word'));
    for (const parameter of route.segments.flatMap(({ parameters }) => parameters).reverse()) {
      const checked = parameter.constraints.length > 0 ? parameter : undefined;
      const bounds = boundsOf(parameter.constraints.map(({ rule }) => rule));
      this.#first = { name: parameter.name, checked, bounds, after: pieces.pop()!, next: this.#first };
    }
    this.#head = pieces[0];
  }

  write(values: RouteValues): string | LinkFailure {
    let query: string | undefined = '';
    let path = this.#head;
    let step = this.#first;
    const unusual = this.#unusual;
    for (const name in values) {
      // Engines optimize exactly this form of the check inside for-in; `Object.hasOwn` would cost a look-up.
      if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
      // Reading a value costs no look-up here either, and most are given in the order of the path.
      const value = values[name];
      if (step !== undefined && step.name === name) {
        path = this.#append(path, step, value);
        step = step.next;
      } else if (this.route.takes(name)) {
        const failure = this.#checkFixed(name, value);
        if (failure !== undefined) return failure;
      } else if ((query = appendToQuery(query, name, value)) === undefined) {
        const cause = `for "${name}", ${quote(value)} cannot be written in a query`;
        return linkFailure(this.route, 'invalid-link-value', cause);
      }
    }
    for (; step !== undefined; step = step.next) path = this.#append(path, step, ownValue(values, step.name));
    const whole =
      path === undefined
        ? this.#writeGeneral(values)
        : path + (this.#unusual === unusual ? this.#usualSuffix : this.#trailingSlash(path));
    return typeof whole === 'string' && query !== '' ? whole + query : whole;
  }

  /** Like `write`, but `undefined` for any failure, and for a link that has an escaped slash. */
  plainLink(values: RouteValues): string | undefined {
    const unusual = this.#unusual;
    try {
      const path = this.write(values);
      // Searching the text would make the engine flatten it, which costs more than writing it did.
      return typeof path === 'string' && (this.#unusual === unusual || !path.includes('%2F')) ? path : undefined;
    } catch {
      return undefined;
    }
  }

  /** The fast path. `undefined` hands over to `PathWriter`, which writes the link or says why there is none. */
  #append(path: string | undefined, step: Step, value: unknown): string | undefined {
    if (path === undefined) return undefined;
    if (step.bounds !== undefined && isWithin(step.bounds, value)) return path + value + step.after;
    let text = step.checked === undefined ? textOf(value) : step.checked.format(value);
    if (text !== undefined && !isWord(text)) {
      text = encodeSegment(text);
      this.#unusual++;
    }
    return text ? path + text + step.after : undefined;
  }

  #writeGeneral(values: RouteValues): string | LinkFailure {
    this.#unusual++;
    const path = (this.#general ??= new PathWriter(this.route)).write(values);
    if (typeof path !== 'string') return path;
    const last = this.route.parameters.at(-1);
    const rest = last?.catchAll === true ? linkValue(values, last.name) : undefined;
    return path + (typeof rest === 'string' && rest.endsWith('/') ? '/' : this.#trailingSlash(path));
  }

  #trailingSlash(path: string): string {
    const { trailingSlash, style } = this.route;
    return path === '' || (trailingSlash ?? (style.trailingSlash && allowsTrailingSlash(path))) ? '/' : '';
  }

  #checkFixed(name: string, value: unknown): LinkFailure | undefined {
    const { fixed } = this.route;
    if (value === undefined || !Object.hasOwn(fixed, name)) return undefined;
    const own = fixed[name];
    if (value === own || (isAbsent(own) ? isAbsent(value) : (textOf(value) ?? value) === textOf(own))) return undefined;
    const cause = `"${name}" is fixed as ${quote(own)}, so it cannot be ${quote(value)}`;
    return linkFailure(this.route, 'fixed-link-value', cause);
  }
}
