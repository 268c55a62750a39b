import type { MaybePromise } from '../async.js';
import type { User } from '../index.js';
import { type Token, token } from '../token.js';
import type { Context } from './context.js';

/** Finds out who made a request. `undefined` is an anonymous visitor. */
export type Authenticate = (context: Context) => MaybePromise<User | undefined>;

/** The service that fills `context.user`, before authorization or when a selector asks. */
export const Authenticator: Token<Authenticate> = token('Authenticator', { plugin: 'authentication' });
