/** Fixed text in a segment. */
export interface LiteralPart {
  readonly kind: 'literal';
  readonly text: string;
}

/** A named value in a template. */
export interface Parameter {
  readonly kind: 'parameter';
  readonly name: string;
  /** Whether it is marked with `?`. */
  readonly optional: boolean;
  readonly catchAll: boolean;
  /** The default, converted like any value; `undefined` if there is none. */
  readonly default: unknown;
  /** Each constraint's name in lower case, its arguments, and the JSON Schema that it gives, if any. */
  readonly constraints: readonly {
    readonly name: string;
    readonly args: readonly string[];
    readonly schema?: Readonly<Record<string, unknown>> | undefined;
  }[];
  /** The value for decoded text, or `undefined` when it is refused. */
  parse(text: string): unknown;
  /** The text for a value, not yet percent-encoded, or `undefined` when the value is refused. */
  format(value: unknown): string | undefined;
}

/** What lies between two slashes of a path, or two dots of a host. */
export interface Segment {
  readonly parts: readonly (LiteralPart | Parameter)[];
  /** The segment's own text in the template. */
  readonly source: string;
}

/** A parsed path or host template. */
export interface Template {
  readonly segments: readonly Segment[];
  readonly parameters: readonly Parameter[];
}
