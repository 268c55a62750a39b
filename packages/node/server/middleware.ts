import type { IncomingMessage, ServerResponse } from 'node:http';
import { HttpError } from 'fingerpost';

/** A function in the style of Connect, such as `helmet()`. */
export type Middleware = {
  // As a method it also takes functions that are typed for Express's own request and response.
  run(request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void): unknown;
}['run'];

/** Middleware marks a client's fault with a `status`, and a message that may be shown with `expose`. */
function toError(cause: unknown): Error {
  const { status, expose, message } = Object(cause) as { status?: unknown; expose?: unknown; message?: string };
  if (!(cause instanceof HttpError) && typeof status === 'number' && status >= 400 && status < 500)
    return new HttpError(status, expose === true ? message : undefined, { cause });
  return cause instanceof Error ? cause : new Error('A middleware failed.', { cause });
}

/** Runs the functions in order. Unless one answers by itself, `done` is called once, with any failure. */
export function runMiddleware(
  stack: readonly Middleware[],
  request: IncomingMessage,
  response: ServerResponse,
  done: (failure?: Error) => void,
): void {
  const step = (index: number): void => {
    const middleware = stack[index];
    if (middleware === undefined) return done();
    let called = false;
    const once = (go: () => void): void => {
      if (called) return;
      called = true;
      go();
    };
    const fail = (error: unknown): void => once(() => done(toError(error)));
    try {
      const result = middleware(request, response, (error) => (error ? fail(error) : once(() => step(index + 1))));
      if (result instanceof Promise) result.catch(fail);
    } catch (error) {
      fail(error);
    }
  };
  step(0);
}
