import type { Route, RouteValues } from '../route.js';

/** A route that matches, with the values that it reads. */
export interface RouteMatch<T = unknown> {
  readonly route: Route<T>;
  /** A fresh object, which the caller may change. */
  readonly values: RouteValues;
}

/** What the table says to a request. */
export type MatchResult<T = unknown> =
  | ({ readonly kind: 'found' } & RouteMatch<T>)
  | { readonly kind: 'not-found' }
  | { readonly kind: 'method-not-allowed'; readonly allow: readonly string[] }
  | { readonly kind: 'bad-request' };
