/** A rule for a parameter that works both ways: from the text in a URL to a value, and back. */
export interface Constraint<V = unknown> {
  /** The value for decoded text, or `undefined` to refuse it. Throwing refuses it too. */
  parse(text: string): V | undefined;
  /** The text for a value in a link, before percent-encoding. Without it, a value is written as `String` would. */
  format?(value: V): string;
  /** Ends the sentence `"abc" is not ...` in errors and explanations, such as `a hex colour`. */
  readonly expected?: string;
  /** The JSON Schema of the parameter, for API descriptions. */
  readonly schema?: Readonly<Record<string, unknown>>;
}

/** Makes a constraint from the arguments in a template, as in `<n:multiple(5)>`. It throws to refuse them. */
export type ConstraintFactory<V = unknown> = (...args: string[]) => Constraint<V>;

/** Custom constraints by name. Names ignore case. */
export type Constraints = Readonly<Record<string, Constraint | ConstraintFactory>>;
