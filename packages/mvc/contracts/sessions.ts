import type { Authenticate } from '../pipeline/user.js';
import { type Token, token } from '../token.js';

/** Gives the user of the request's session. `authentication` uses it when it has no `authenticate` of its own. */
export const SessionAuthenticator: Token<Authenticate> = token('SessionAuthenticator', { plugin: 'cookieAuth' });
