import type { Authenticate } from '../pipeline/user.js';
import { type Token, token } from '../token.js';

/** Gives the user of the request's session. `authentication` uses it when it has no `authenticate` of its own. */
export const SessionAuthenticator: Token<Authenticate> = token('SessionAuthenticator', { plugin: 'cookieAuth' });

/** Gives the name of the session's cookie at an address, for documents that tell clients how to sign in. */
export const SessionCookieName: Token<(at: { readonly scheme: string; readonly basePath: string }) => string> = token(
  'SessionCookieName',
  { plugin: 'cookieAuth' },
);
