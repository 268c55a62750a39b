import type { CompiledRoute, RouteValues } from '../route.js';
import type { ParsedParameter } from '../template/parameter.js';
import { quote, textOf } from '../text.js';
import { encodeLiteral, encodeSegment, isWord } from './encode.js';
import { type LinkFailure, linkFailure } from './failure.js';
import { PathWriter } from './path.js';
import { appendToQuery, isAbsent } from './query.js';
import { takesSlash } from './trailing-slash.js';

/** Makes the links of one route. */
export class LinkWriter {
  readonly #route: CompiledRoute<unknown>;
  readonly #parameters: readonly ParsedParameter[];
  readonly #names: readonly string[];
  /**
   * The encoded text before each parameter and after the last, if every segment is a literal or one required
   * parameter. Such a path always reads back, so it can simply be joined.
   */
  readonly #pieces: readonly string[] | undefined;
  /** How a joined path ends when its values are plain words. */
  readonly #usualEnding: string = '';
  #general: PathWriter | undefined;

  constructor(route: CompiledRoute<unknown>) {
    this.#route = route;
    this.#parameters = route.segments.flatMap(({ parameters }) => parameters);
    this.#names = this.#parameters.map(({ name }) => name);
    if (route.segments.some(({ omissible, kind }) => omissible || kind === 'parts' || kind === 'catch-all')) return;
    const texts = route.segments.map(({ parts: [part] }) =>
      part!.kind === 'literal' ? `/${encodeLiteral(route.spell(part!.text))}` : '/?',
    );
    // An encoded literal has no question mark, so one can stand for each value.
    this.#pieces = texts.join('').split('?');
    this.#usualEnding = this.#ending(this.#pieces.join('word'));
  }

  write(values: RouteValues): string | LinkFailure {
    const names = this.#names;
    const given: unknown[] = [];
    let query: string | undefined = '';
    // One pass with for-in reads each value by its position; asking for names one by one is a slow look-up each time.
    for (const name in values) {
      if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
      const value = values[name];
      const index = names.indexOf(name);
      if (index >= 0) given[index] = isAbsent(value) ? undefined : value;
      else if (this.#route.takes(name)) {
        const failure = this.#checkFixed(name, value);
        if (failure !== undefined) return failure;
      } else if ((query = appendToQuery(query, name, value)) === undefined) {
        const cause = `for "${name}", ${quote(value)} cannot be written in a query`;
        return linkFailure(this.#route, 'invalid-link-value', cause);
      }
    }
    const path = this.#join(given) ?? this.#choose(given);
    return typeof path === 'string' ? path + query : path;
  }

  /** The path from the prepared pieces, or `undefined` to leave the work, or the complaint, to the general writer. */
  #join(given: readonly unknown[]): string | undefined {
    const pieces = this.#pieces;
    if (pieces === undefined) return undefined;
    let path = pieces[0]!;
    let usual = true;
    for (let index = 1; index < pieces.length; index++) {
      const value = given[index - 1];
      const parameter = this.#parameters[index - 1]!;
      let text = typeof value === 'string' && parameter.constraints.length === 0 ? value : parameter.format(value);
      if (text !== undefined && !isWord(text)) {
        text = encodeSegment(text);
        usual = false;
      }
      if (text === undefined || value === undefined) return undefined;
      path += text + pieces[index]!;
    }
    return path + (usual ? this.#usualEnding : this.#ending(path));
  }

  #choose(given: readonly unknown[]): string | LinkFailure {
    const path = (this.#general ??= new PathWriter(this.#route)).write(given);
    if (typeof path !== 'string') return path;
    const rest = this.#parameters.at(-1)?.catchAll === true ? given[this.#parameters.length - 1] : undefined;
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
