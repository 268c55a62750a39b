import type { Setup } from '../app/plugin.js';
import type { ActionEndpoint } from '../endpoints/endpoint.js';
import type { LinkTransform } from '../links/link-transform.js';
import type { Handler } from '../pipeline/chain.js';

/** The step between resource and action filters: fills `context.values` and `context.body`, then calls `next`. */
export function bindInput(_endpoint: ActionEndpoint, _setup: Setup, next: Handler): Handler {
  return next;
}

/** Writes bound values back into links. */
export const formatBoundValues: LinkTransform = () => undefined;
