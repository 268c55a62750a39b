import { type LinkFailure, linkFailure } from './link/failure.js';
import { isAbsent } from './link/values.js';
import { writeHost } from './link/host.js';
import { LinkWriter } from './link/writer.js';
import type { ParsedParameter } from './template/parameter.js';
import type { ParsedHost, ParsedTemplate } from './template/parse.js';
import type { ParsedSegment } from './template/segment.js';
import { skippableSegments } from './template/skippable.js';
import type { Parameter, Segment } from './template/syntax.js';
import { foldCase } from './text.js';

/** Values by name: those that a match reads, or those that a link is made from. */
export type RouteValues = Record<string, unknown>;

/** A route as it is declared. */
export interface RouteDefinition<T = unknown> {
  /** The path, such as `books/<id:int>`. */
  readonly template: string;
  /** The methods that it answers; any, if left out. */
  readonly methods?: readonly string[] | undefined;
  /** The lower wins before all else. The default is 0. */
  readonly order?: number | undefined;
  /** The lower wins at equal `order`; for ranking whole sources of routes. The default is 0. */
  readonly tier?: number | undefined;
  /** A name for links, unique in the table. */
  readonly name?: string | undefined;
  /** Whatever the route leads to. */
  readonly target?: T | undefined;
  /** Defaults of parameters. Any other entry is a fixed value, which every match carries. */
  readonly defaults?: Readonly<RouteValues> | undefined;
  /** A template for the host, such as `<tenant>.example.com`. */
  readonly host?: string | undefined;
  /** Whether its links end in a slash, whatever the table's option and the look of the path. */
  readonly trailingSlash?: boolean | undefined;
  /** Marks a route that the caller may decline after matching, so that it conflicts with no other. */
  readonly conditional?: boolean | undefined;
  /** Names the route in errors, such as `BooksController.show`. */
  readonly label?: string | undefined;
}

/** A route of a table. */
export interface Route<T = unknown> {
  /** The path template, as it was declared. */
  readonly template: string;
  /** In upper case; `undefined` for any method. */
  readonly methods: readonly string[] | undefined;
  /** The lower wins before all else. */
  readonly order: number;
  /** The lower wins at equal `order`. */
  readonly tier: number;
  /** The name that `RouteTable.url` finds it by. */
  readonly name: string | undefined;
  /** Whatever the route leads to, such as a handler. */
  readonly target: T;
  /** The host template; `undefined` for any host. */
  readonly host: string | undefined;
  /** Whether the caller may decline it after matching, so that it conflicts with no other route. */
  readonly conditional: boolean;
  /** What errors call the route, such as `BooksController.show`. */
  readonly label: string | undefined;
  /** The route's own setting; `undefined` if it follows the table. */
  readonly trailingSlash: boolean | undefined;
  /** The segments of the path. */
  readonly segments: readonly Segment[];
  /** The parameters of the host, then those of the path. */
  readonly parameters: readonly Parameter[];
  /** The entries of `defaults` that name no parameter. */
  readonly fixed: Readonly<RouteValues>;
  /** The path and query for the values, or why there is none. It never throws. */
  link(values?: Readonly<RouteValues>): string | LinkFailure;
  /** What makes its links, for a caller that makes many. @internal */
  readonly linkWriter: Pick<LinkWriter, 'route' | 'plainLink'>;
  /** The host for the values, with its port if it names one; `undefined` if the route has no host or a wildcard. */
  linkHost(values?: Readonly<RouteValues>): string | LinkFailure | undefined;
  /** How many of the values the route takes into its host, its path or its fixed values. */
  placed(values: Readonly<RouteValues>): number;
}

/** How a table writes its links. */
export interface LinkStyle {
  readonly trailingSlash: boolean;
  readonly lowercase: boolean;
}

/** A definition's parsed templates, with its defaults applied. */
export interface RouteParts {
  readonly path: ParsedTemplate;
  readonly host: ParsedHost | undefined;
  readonly fixed: Readonly<RouteValues> | undefined;
}

const NONE: Readonly<RouteValues> = Object.freeze({});

/** The implementation of `Route`, with the parsed templates that matching and links work from. */
export class CompiledRoute<T> implements Route<T> {
  readonly template: string;
  readonly methods: readonly string[] | undefined;
  readonly hostTemplate: ParsedHost | undefined;
  readonly hasFixed: boolean;
  readonly target: T;
  readonly order: number;
  readonly tier: number;
  readonly name: string | undefined;
  readonly host: string | undefined;
  readonly conditional: boolean;
  readonly label: string | undefined;
  readonly trailingSlash: boolean | undefined;
  readonly segments: readonly ParsedSegment[];
  readonly skippable: readonly ParsedSegment[];
  readonly parameters: readonly ParsedParameter[];
  readonly fixed: Readonly<RouteValues>;
  /** Its place among the declarations. */
  readonly index: number;
  readonly style: LinkStyle;
  #writer: LinkWriter | undefined;

  constructor(definition: RouteDefinition<T>, { path, host, fixed }: RouteParts, index: number, style: LinkStyle) {
    this.template = definition.template;
    this.methods = definition.methods?.map((method) => method.toUpperCase());
    this.hostTemplate = host;
    this.hasFixed = fixed !== undefined;
    this.target = definition.target as T;
    this.order = definition.order ?? 0;
    this.tier = definition.tier ?? 0;
    this.name = definition.name;
    this.host = definition.host;
    this.conditional = definition.conditional ?? false;
    this.label = definition.label;
    this.trailingSlash = definition.trailingSlash;
    this.segments = path.segments;
    this.skippable = skippableSegments(path.segments);
    this.parameters = host === undefined ? path.parameters : [...host.parameters, ...path.parameters];
    this.fixed = fixed ?? NONE;
    this.index = index;
    this.style = style;
  }

  /** What messages call the route. */
  get title(): string {
    const called = this.label ?? (this.name === undefined ? undefined : `"${this.name}"`);
    return called === undefined ? this.template || '/' : `${called} (${this.template || '/'})`;
  }

  /** @internal */
  get linkWriter(): LinkWriter {
    return (this.#writer ??= new LinkWriter(this));
  }

  link(values?: Readonly<RouteValues>): string | LinkFailure {
    try {
      return this.linkWriter.write(values ?? NONE);
    } catch (error) {
      return this.#unreadable(error);
    }
  }

  linkHost(values?: Readonly<RouteValues>): string | LinkFailure | undefined {
    if (this.hostTemplate === undefined || this.hostTemplate.wildcard) return undefined;
    try {
      return writeHost(this, this.hostTemplate, values ?? NONE);
    } catch (error) {
      return this.#unreadable(error);
    }
  }

  placed(values: Readonly<RouteValues>): number {
    let count = 0;
    for (const name in values) if (Object.hasOwn(values, name) && this.takes(name) && !isAbsent(values[name])) count++;
    return count;
  }

  /** Whether a value of this name has a place in the route, and so never goes to the query. */
  takes(name: string): boolean {
    for (const parameter of this.parameters) if (parameter.name === name) return true;
    return this.hasFixed && Object.hasOwn(this.fixed, name);
  }

  /** A literal as links spell it. It is lowered only if it would still match, which the Turkish dotted I would not. */
  spell(literal: string): string {
    const lowered = this.style.lowercase ? literal.toLowerCase() : literal;
    return lowered === literal || foldCase(lowered) === foldCase(literal) ? lowered : literal;
  }

  /** The same path on any host. */
  withoutHost(): CompiledRoute<T> {
    const path = { segments: this.segments, parameters: this.segments.flatMap(({ parameters }) => parameters) };
    return new CompiledRoute({ template: this.template }, { path, host: undefined, fixed: undefined }, 0, this.style);
  }

  /** The failure for a value whose getter or `toString` threw, or whose text has an unpaired surrogate. */
  #unreadable(error: unknown): LinkFailure {
    const cause = error instanceof Error ? error.message : 'it threw';
    return linkFailure(this, 'invalid-link-value', `a value cannot be written (${cause})`);
  }
}
