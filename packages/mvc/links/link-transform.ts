import type { RouteValues } from 'fingerpost/routing';
import type { Setup } from '../app/plugin.js';
import type { Endpoint } from '../endpoints/endpoint.js';

/** Gives the ambient value of this name, if there is one. */
export type AmbientLookup = (name: string) => unknown;

/** Gives the values to write into a link. It must not change the object that it is given. */
export type RewriteValues = (values: Readonly<RouteValues>, ambient: AmbientLookup) => Readonly<RouteValues>;

/** Is asked once for each endpoint, when the app makes its first link, and may give a function that rewrites the values of every link to it. */
export type LinkTransform = (endpoint: Endpoint, setup: Setup) => RewriteValues | undefined;
