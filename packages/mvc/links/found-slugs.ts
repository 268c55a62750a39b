import type { RouteValues } from 'fingerpost/routing';
import type { Context } from '../pipeline/context.js';

/** The slug, by its parameter's name, of each request whose route has no place for it. `url.canonical()` needs it. */
export const foundSlugs: WeakMap<Context, Readonly<RouteValues>> = new WeakMap();
