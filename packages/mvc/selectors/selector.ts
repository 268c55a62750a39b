import type { Setup } from '../app/plugin.js';
import type { MaybePromise } from '../async.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import type { Context } from '../pipeline/context.js';
import type { Result } from '../results/result.js';
import { nameOf } from '../services/dependencies.js';

/** `true` takes the request. Anything else declines it; a result is the answer if no other route takes it. */
export type Selection = boolean | Result;

/** Decides whether an action takes a request that its route matched. Each header that it reads is added to `Vary`. */
export interface Selector {
  /** Shown by `explain`. */
  readonly name?: string;
  /** `context.route` is the candidate. `rivals` are the matches ranked after it. */
  select(context: Context, rivals: readonly Endpoint[]): MaybePromise<Selection>;
}

/** A selector, or its class, which gets injected services. */
export type SelectorLike = Selector | (new (...args: never[]) => Pick<Selector, 'select'>);

export function toSelector(selector: SelectorLike, setup: Setup): Selector {
  if (typeof selector !== 'function') return selector;
  const make = setup.activator(selector);
  return { name: nameOf(selector), select: (context, rivals) => make(context).select(context, rivals) };
}
