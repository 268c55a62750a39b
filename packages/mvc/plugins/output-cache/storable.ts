import type { Context } from '../../pipeline/context.js';
import type { Reply } from '../../results/result.js';
import type { HeaderChange } from './header-changes.js';

/** Why the answer may be for this client alone, if it may be. */
export function whyPersonal({ user, request }: Context): string | undefined {
  if (user !== undefined) return 'a user is signed in';
  if (request.header('authorization') !== undefined) return 'the request has an Authorization header';
  return request.cookiesRead ? 'a cookie was read' : undefined;
}

/** Why this answer may not be given to anyone else, whatever the key. */
export function whyUnfit(
  { request, response, transferred, signal }: Context,
  reply: Reply,
  changes: readonly HeaderChange[],
): string | undefined {
  if (request.method !== 'GET') return `the method is ${request.method}`;
  if (reply.status !== 200) return `the status is ${reply.status}`;
  if (transferred) return 'another action answered';
  // An action that heeds the signal may have stopped half way.
  if (signal.aborted) return 'the client left';
  if (response.headers.has('set-cookie')) return 'it sets a cookie';
  if (typeof reply.body === 'object' && !(reply.body instanceof Uint8Array)) return 'it is a stream';
  return directivesIn(changes).includes('no-store') ? 'its Cache-Control is no-store' : undefined;
}

/** The `Cache-Control` directives that the action set. */
export function directivesIn(changes: readonly HeaderChange[]): string[] {
  const values = changes.find(([name]) => name === 'cache-control')?.[1] ?? [];
  return (
    values
      .join()
      .toLowerCase()
      .match(/[\w-]+/g) ?? []
  );
}
