import type { RouteValues } from 'fingerpost/routing';
import type { ActionTarget } from '../endpoints/route-source.js';
import type { Context } from '../pipeline/context.js';

/** How a request matched a data or dynamic route, whose values the action's have since replaced. */
export interface Resolution {
  readonly values: Readonly<RouteValues>;
  readonly address: ActionTarget['address'];
}

/** Kept beside the context, so that requests to other routes carry nothing for it. */
export const resolutions = new WeakMap<Context, Resolution>();
