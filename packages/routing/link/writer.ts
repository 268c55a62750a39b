import { type Bounds, boundsOf } from '../constraints/numbers.js';
import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedParameter } from '../template/parameter.js';
import { quote, textOf } from '../text.js';
import { encodeLiteral, encodeSegment, isWord } from './encode.js';
import { type LinkFailure, linkFailure } from './failure.js';
import { givenValue, isAbsent } from './given.js';
import { PathWriter } from './path.js';
import { appendToQuery } from './query.js';
import { takesSlash } from './trailing-slash.js';

/** A parameter of a path, with the encoded text that follows it. */
interface Step {
  readonly name: string;
  /** The parameter, if it has constraints; without them any string will do. */
  readonly checked: ParsedParameter | undefined;
  /** An integer within these needs no reading back and no escape. Most values in links are such ids. */
  readonly bounds: Bounds | undefined;
  readonly after: string;
  readonly next: Step | undefined;
}

function isWithin(bounds: Bounds, value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= bounds[0] && (value as number) <= bounds[1];
}

/** Makes the links of one route. */
export class LinkWriter {
  readonly #route: CompiledRoute<unknown>;
  /**
   * The text before the first parameter, if every segment is a literal or one required parameter. Such a path always
   * reads back, so it can simply be joined from the steps.
   */
  readonly #head: string | undefined;
  readonly #first: Step | undefined;
  readonly #stepCount: number = 0;
  /** How a joined path ends when its values are plain words. */
  readonly #usualEnding: string = '';
  #general: PathWriter | undefined;

  constructor(route: CompiledRoute<unknown>) {
    this.#route = route;
    if (route.segments.some(({ omissible, kind }) => omissible || kind === 'parts' || kind === 'catch-all')) return;
    const texts = route.segments.map(({ parts: [part] }) =>
      part!.kind === 'literal' ? `/${encodeLiteral(route.spell(part!.text))}` : '/?',
    );
    // An encoded literal has no question mark, so one can stand for each value.
    const pieces = texts.join('').split('?');
    this.#usualEnding = this.#ending(pieces.join('word'));
    for (const parameter of route.segments.flatMap(({ parameters }) => parameters).reverse()) {
      const checked = parameter.constraints.length > 0 ? parameter : undefined;
      const bounds = boundsOf(parameter.constraints.map(({ rule }) => rule));
      this.#first = { name: parameter.name, checked, bounds, after: pieces.pop()!, next: this.#first };
      this.#stepCount++;
    }
    this.#head = pieces[0];
  }

  write(values: RouteValues): string | LinkFailure {
    let query: string | undefined = '';
    let steps = 0;
    for (const name in values) {
      // Engines know this spelling of the test inside for-in, and answer it without a look-up.
      if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
      let step = this.#first;
      while (step !== undefined && step.name !== name) step = step.next;
      if (step !== undefined) steps++;
      else if (this.#route.takes(name)) {
        const failure = this.#checkFixed(name, values[name]);
        if (failure !== undefined) return failure;
      } else if ((query = appendToQuery(query, name, values[name])) === undefined) {
        const cause = `for "${name}", ${quote(values[name])} cannot be written in a query`;
        return linkFailure(this.#route, 'invalid-link-value', cause);
      }
    }
    const path = (steps === this.#stepCount ? this.#join(values) : undefined) ?? this.#choose(values);
    return typeof path === 'string' && query !== '' ? path + query : path;
  }

  /** The joined path, or `undefined` to leave the work, or the complaint, to the general writer. */
  #join(values: RouteValues): string | undefined {
    let path = this.#head;
    if (path === undefined) return undefined;
    let usual = true;
    for (let step = this.#first; step !== undefined; step = step.next) {
      const value = values[step.name];
      if (step.bounds !== undefined && isWithin(step.bounds, value)) {
        path = path + value + step.after;
        continue;
      }
      let text = step.checked === undefined ? textOf(value) : step.checked.format(value);
      if (text !== undefined && !isWord(text)) {
        text = encodeSegment(text);
        usual = false;
      }
      if (text === undefined || text === '') return undefined;
      path = path + text + step.after;
    }
    return path + (usual ? this.#usualEnding : this.#ending(path));
  }

  #choose(values: RouteValues): string | LinkFailure {
    const path = (this.#general ??= new PathWriter(this.#route)).write(values);
    if (typeof path !== 'string') return path;
    const last = this.#route.parameters.at(-1);
    const rest = last?.catchAll === true ? givenValue(values, last.name) : undefined;
    return path + (typeof rest === 'string' && rest.endsWith('/') ? '/' : this.#ending(path));
  }

  #ending(path: string): string {
    const { trailingSlash, style } = this.#route;
    return path === '' || (trailingSlash ?? (style.trailingSlash && takesSlash(path))) ? '/' : '';
  }

  #checkFixed(name: string, value: unknown): LinkFailure | undefined {
    const { fixed } = this.#route;
    if (value === undefined || !Object.hasOwn(fixed, name)) return undefined;
    const own = fixed[name];
    if (value === own || (isAbsent(own) ? isAbsent(value) : (textOf(value) ?? value) === textOf(own))) return undefined;
    const cause = `"${name}" is fixed as ${quote(own)}, so it cannot be ${quote(value)}`;
    return linkFailure(this.#route, 'fixed-link-value', cause);
  }
}
