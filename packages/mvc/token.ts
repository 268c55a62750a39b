/** Any class, abstract or not, whatever its constructor takes. */
export type Class<T = object> = abstract new (...args: never[]) => T;

declare const type: unique symbol;

/** A typed key for a service or for metadata. */
export class Token<T = unknown> {
  declare readonly [type]: T;

  constructor(
    readonly name: string,
    /** The plugin without which this key means nothing. */
    readonly plugin?: string,
  ) {}
}

/**
 * Makes a key for a service that has no class, or for `@Meta`.
 * With `plugin`, using the key in an app that lacks that plugin is a start-up error.
 */
export function token<T>(name: string, options?: { readonly plugin?: string }): Token<T> {
  return new Token<T>(name, options?.plugin);
}
