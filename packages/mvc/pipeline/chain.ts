import { isThenable } from '../async.js';
import type { Context } from './context.js';
import type { FilterFunction } from './filter.js';

/** A step of the pipeline with all that follows it. It gives a result, or a promise of one. */
export type Handler = (context: Context) => unknown;

const ignore = (): void => {};

function around(filter: FilterFunction, inner: Handler): Handler {
  return (context) => {
    let promised: Promise<unknown> | undefined;
    let given: unknown;
    const result = filter(context, () => {
      try {
        given = inner(context);
      } catch (error) {
        given = Promise.reject(error);
      }
      promised = Promise.resolve(given);
      // A filter that drops the promise must not bring the process down with an unhandled rejection.
      if (isThenable(given)) (given = promised).catch(ignore);
      return promised;
    });
    // A filter that only hands on what `next` gave leaves a synchronous action synchronous.
    if (result === promised || result === undefined) return given;
    return isThenable(result) ? result.then((value) => (value === undefined ? given : value)) : result;
  };
}

/** Wraps `inner` in filters, the first outermost. */
export function chain(filters: readonly FilterFunction[], inner: Handler): Handler {
  return filters.length === 0 ? inner : filters.reduceRight((next: Handler, filter) => around(filter, next), inner);
}
