import type { Setup } from '../app/plugin.js';
import type { ActionEndpoint } from '../endpoints/endpoint.js';
import type { Handler } from '../pipeline/chain.js';
import { bindBody } from './bind-body.js';
import { bindQuery } from './bind-query.js';
import { bindValues } from './bind-values.js';
import { checkInput } from './check-input.js';

export { formatBoundValues } from './bind-values.js';

/**
 * The step between resource and action filters: fills `context.values` and `context.body`, then calls `next`.
 * Binders run before the body is read, so that nobody uploads to what is missing or not theirs.
 */
export function bindInput(endpoint: ActionEndpoint, setup: Setup, next: Handler): Handler {
  const { query, bind, body, limits, onInvalid } = endpoint.options;
  if ((query ?? bind ?? body ?? limits ?? onInvalid) === undefined || !checkInput(endpoint, setup)) return next;
  let handler = next;
  if (body !== undefined) handler = bindBody(body, setup.settings.limits, limits, handler);
  if (bind !== undefined) handler = bindValues(bind, setup, handler);
  if (query !== undefined) handler = bindQuery(query, endpoint, setup.settings.limits.depth, handler);
  return handler;
}
