import type { WorkloadRequest, WorkloadRoute } from '../../workload.js';

/** A router, ready to be asked. */
export interface Matcher<R = unknown> {
  /** The timed call. */
  match(method: string, path: string): R;
  /** Puts a result into a common form for checking; not timed. */
  read(result: R): { route: unknown; values: object } | undefined;
}

/** With `integers`, the numeric parameters must be checked and given as numbers. */
export type CreateMatcher = (routes: readonly WorkloadRoute[], integers: boolean) => Matcher;

/** Gives the timed call, which makes the link of a request's route for its values, with a trailing slash. */
export type CreateLinker = (
  routes: readonly WorkloadRoute[],
) => ((request: WorkloadRequest) => string) | Promise<(request: WorkloadRequest) => string>;
